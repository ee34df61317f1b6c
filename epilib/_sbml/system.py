"""The differential equations that an SBML model stands for."""

import contextlib
import functools
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from .._core.errors import InputError
from .._core.model import _resolve, _substitute
from .._core.terms import gradient
from .._core.values import exact
from .mathml import children, from_mathml, quantity, without_cases
from .write import unused

TIME = sp.Dummy("t")
_JUMPS = (sp.Piecewise, sp.floor, sp.ceiling, sp.sign)


class System:
    """Each id is a state (`equations`), a definition (`definitions`) or else a parameter."""

    def __init__(self, model: Any, libsbml: Any) -> None:
        self.model, self.libsbml = model, libsbml
        self.species = {s.getId(): s for s in model.getListOfSpecies()}
        self.functions = {f.getId(): f for f in model.getListOfFunctionDefinitions()}
        self.body, self.start = functools.cache(self._body), functools.cache(self._start)
        #: What the file's attributes and initial assignments say of each id at time 0.
        self.given: dict[str, sp.Expr | None] = {}
        self._declare()
        self.taken = set(self.given)
        self.definitions: dict[str, sp.Expr] = {}
        self.equations: dict[str, sp.Expr] = {}
        for rule in model.getListOfRules():
            if rule.isAlgebraic():
                raise InputError(
                    f"it has an algebraic rule, 0 = {rule.getFormula():.60}, which is not supported"
                )
            name = self.target(rule.getVariable(), "a rule")
            if name in self.equations or name in self.definitions:
                raise InputError(f"'{name}' has two rules")
            formula = quantity(self.read(rule, f"the rule for '{name}'"))
            (self.equations if rule.isRate() else self.definitions)[name] = formula
        self.ruled = list(self.definitions)
        self.assigned = [
            self.target(a.getSymbol(), "an initial assignment") for a in model.getListOfInitialAssignments()
        ]
        for name, assignment in zip(self.assigned, model.getListOfInitialAssignments(), strict=True):
            if self.assigned.count(name) > 1:
                raise InputError(f"'{name}' has two initial assignments")
            self.given[name] = quantity(self.read(assignment, f"the initial assignment to '{name}'"))
        self._add_reactions()
        compared = sp.Tuple(*self.equations.values(), *self.definitions.values()).atoms(Relational)
        for comparison in sorted(compared, key=sp.default_sort_key):
            inner = sorted(reached([comparison], self.definitions.items()) & self.definitions.keys())
            self.definitions.update(
                zip(inner, without_cases([self.definitions[n] for n in inner]), strict=True)
            )
        self._add_dilution()
        self._write_out_rates()

    def _declare(self) -> None:
        def declare(name: str, value: float, unit: sp.Expr = sp.S.One) -> None:
            if name in self.given:
                raise InputError(f"the id '{name}' is used twice")
            self.given[name] = exact(value) * unit if math.isfinite(value) else None

        for place in self.model.getListOfCompartments():
            declare(place.getId(), place.getSize() if place.isSetSize() else 1)
        for parameter in self.model.getListOfParameters():
            declare(parameter.getId(), parameter.getValue() if parameter.isSetValue() else math.nan)
        for name, species in ((s.getId(), s) for s in self.model.getListOfSpecies()):
            size = sp.Symbol(self.target(species.getCompartment(), f"the species '{name}'"))
            if species.isSetInitialConcentration():
                declare(name, species.getInitialConcentration(), size / self.volume(name))
            else:
                declare(
                    name,
                    species.getInitialAmount() if species.isSetInitialAmount() else math.nan,
                    1 / self.volume(name),
                )
        for reaction in self.model.getListOfReactions():
            declare(reaction.getId(), math.nan)
            for share in (*reaction.getListOfReactants(), *reaction.getListOfProducts()):
                if share.isSetId() and self.model.getLevel() == 3:
                    declare(share.getId(), share.getStoichiometry() if share.isSetStoichiometry() else 1)

    def volume(self, name: str) -> sp.Expr:
        """What a species' amount is divided by where its id stands in a formula."""
        species = self.species[name]
        point = self.model.getCompartment(species.getCompartment()).getSpatialDimensionsAsDouble() == 0
        return (
            sp.S.One if species.getHasOnlySubstanceUnits() or point else sp.Symbol(species.getCompartment())
        )

    def target(self, name: str, user: str) -> str:
        if name not in self.given:
            raise InputError(f"{user} names '{name}', which the file does not define")
        return name

    def fresh(self, name: str) -> str:
        self.taken.add(name := unused(name, self.taken))
        return name

    def _add_reactions(self) -> None:
        changes: dict[str, list[sp.Expr]] = {name: [] for name in self.species}
        laws = [r.getKineticLaw() for r in self.model.getListOfReactions()]
        local_ids = [p.getId() for law in laws if law is not None for p in _locals(law)]
        for reaction, law in zip(self.model.getListOfReactions(), laws, strict=True):
            where = f"reaction '{reaction.getId()}'"
            if reaction.getFast() or law is None:
                fault = (
                    "is fast (always at equilibrium), which is not supported" if law else "has no kinetic law"
                )
                raise InputError(f"{where} {fault}")
            scope = {}
            for parameter in _locals(law):
                own, value = parameter.getId(), parameter.getValue()
                name = self.fresh(
                    f"{reaction.getId()}_{own}" if own in self.taken or local_ids.count(own) > 1 else own
                )
                scope[own] = sp.Symbol(name)
                self.given[name] = exact(value) if parameter.isSetValue() and math.isfinite(value) else None
            rate = self.definitions[reaction.getId()] = quantity(self.read(law, where, scope))
            for sign, shares in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
                for share in shares:
                    if share.getSpecies() not in changes:
                        raise InputError(f"{where} changes '{share.getSpecies()}', which is not a species")
                    changes[share.getSpecies()].append(sign * self._stoichiometry(share, where) * rate)
        for name, species in self.species.items():
            if changes[name] and not species.getBoundaryCondition():
                if name in self.equations or name in self.definitions or species.getConstant():
                    raise InputError(f"reactions change '{name}', which is constant or has a rule")
                factor = species.getConversionFactor() or self.model.getConversionFactor()
                scale = sp.Symbol(self.target(factor, "a conversion factor")) if factor else 1
                self.equations[name] = sp.Add(*(term * scale / self.volume(name) for term in changes[name]))

    def _stoichiometry(self, share: Any, where: str) -> sp.Expr:
        if share.isSetStoichiometryMath():
            return quantity(self.read(share.getStoichiometryMath(), where))
        if share.isSetId() and self.model.getLevel() == 3:
            return sp.Symbol(share.getId())
        with naming(where):
            return (
                exact(share.getStoichiometry()) if share.isSetStoichiometry() else sp.S.One
            ) / share.getDenominator()

    def read(self, owner: Any, where: str, scope: dict[str, sp.Expr] | None = None) -> Any:
        with naming(where):
            if owner is None or owner.getMath() is None:
                raise InputError("it has no formula")
            formula = self._translate(owner.getMath(), scope or {})
            if formula.has(sp.zoo, sp.nan, sp.I):
                raise InputError("it divides by zero, or takes the logarithm of a negative number")
            return formula

    def _translate(self, tree: Any, scope: dict[str, sp.Expr]) -> Any:
        def resolve(node: Any) -> sp.Expr:
            kind, name = node.getType(), node.getName()
            if kind == self.libsbml.AST_NAME_TIME:
                return TIME
            if kind == self.libsbml.AST_NAME:
                return scope[name] if name in scope else sp.Symbol(self.target(name, "it"))
            arguments = [quantity(self._translate(child, scope)) for child in children(node)]
            function = self.functions.get(name) if kind == self.libsbml.AST_FUNCTION else None
            # Before SBML had rateOf, COPASI wrote it as an empty function with this annotation.
            if kind != self.libsbml.AST_FUNCTION or (
                function and "wiki/Derivative" in function.getAnnotationString()
            ):
                if [type(argument) for argument in arguments] != [sp.Symbol]:
                    raise InputError("rateOf takes one id")
                return _rate_of(arguments[0])
            if function is None or function.getBody() is None or function.getNumArguments() != len(arguments):
                raise InputError(f"no function '{name}' of {len(arguments)} arguments is defined")
            slots, body = self.body(name)
            return _substitute(body, dict(zip(slots, arguments, strict=True)))

        return from_mathml(tree, resolve, self.libsbml)

    def _body(self, name: str) -> tuple[list[sp.Dummy], Any]:
        function = self.functions[name]
        slots = {function.getArgument(k).getName(): sp.Dummy() for k in range(function.getNumArguments())}
        with naming(f"function '{name}'"):
            return list(slots.values()), self._translate(function.getBody(), slots)

    def _add_dilution(self) -> None:
        """A concentration falls as its compartment grows, unless a rule of its own says otherwise."""
        meanings = _resolve(self.definitions)
        by_rule = {rule.getVariable() for rule in self.model.getListOfRules()}
        for name in (name for name in self.species if name not in by_rule):
            size = self.volume(name)
            moving = {TIME, *map(sp.Symbol, self.equations)}
            if any(jump.free_symbols & moving for jump in size.xreplace(meanings).atoms(*_JUMPS)):
                raise InputError(f"the size of '{size}' can jump, and with it the state '{name}'")
            if any(s in moving or s.name.endswith("'") for s in size.xreplace(meanings).free_symbols):
                self.equations[name] = self.equations.get(name, 0) - sp.Symbol(name) * _rate_of(size) / size

    def _write_out_rates(self) -> None:
        """Replace each rateOf(x), held so far as a symbol x', by its formula."""
        tables: list[dict[str, Any]] = [self.equations, self.definitions, self.given]
        rates: dict[str, sp.Expr] = {}
        waiting = [formula for table in tables for formula in table.values() if formula is not None]
        while waiting:
            for name in {s.name for s in waiting.pop().free_symbols if s.name.endswith("'")} - rates.keys():
                formula = self.definitions.get(name[:-1], sp.S.Zero)
                slopes = gradient(formula, formula.free_symbols).items()
                rates[name] = self.equations.get(name[:-1], sp.Add(*(d * _rate_of(s) for s, d in slopes)))
                waiting.append(rates[name])
        meanings = _resolve(rates)
        for table in tables if meanings else ():
            table.update({n: _substitute(f, meanings) for n, f in table.items() if f is not None})

    def value(self, formula: sp.Expr) -> float:
        """A formula's value at time 0, in floats."""
        plain = {symbol: sp.Dummy() for symbol in formula.free_symbols}
        numbers = [np.float64(0 if symbol == TIME else self.start(symbol.name)) for symbol in plain]
        if formula.is_polynomial():  # most are, and need no compiling
            return float(formula.xreplace(dict(zip(plain, map(sp.Float, numbers), strict=True))))
        with np.errstate(all="ignore"):
            return float(
                sp.lambdify(list(plain.values()), formula.xreplace(plain), ["scipy", "numpy"])(*numbers)
            )

    def _start(self, name: str) -> float:
        formula = self.definitions.get(name, self.given.get(name))
        if formula is None or not math.isfinite(value := self.value(formula)):
            raise InputError(f"'{name}' has no finite value at time 0")
        return value


def reached(formulas: Iterable[sp.Basic], sources: Iterable[tuple[str, sp.Expr]]) -> set[str]:
    """The names in `formulas`, and in the sources of those names, and so on."""
    behind: dict[str, list[sp.Basic]] = {}
    for name, formula in sources:
        behind.setdefault(name, []).append(formula)
    names, waiting = set(), list(formulas)
    while waiting:
        for symbol in waiting.pop().free_symbols - {TIME}:
            names.add(symbol.name)
            waiting += behind.pop(symbol.name, [])
    return names


@contextlib.contextmanager
def naming(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"in {where}, {error}") from None
    except (TypeError, ValueError, ArithmeticError) as error:
        raise InputError(
            f"in {where}, a formula is malformed or not a finite real ({error!s:.100})"
        ) from None


def _rate_of(symbol: sp.Symbol) -> sp.Expr:
    return sp.S.One if symbol == TIME else sp.Symbol(f"{symbol.name}'")


def _locals(law: Any) -> list[Any]:
    return [law.getParameter(k) for k in range(law.getNumParameters())]

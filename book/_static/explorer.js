// Runs the {explorer} figures. The build puts each one's model and set-up in window.explorers.
"use strict";
(() => {
  const TOLERANCE = 1e-9;
  const CHART_STEPS = 3e5; // the most that the chart may take
  const MOST_STEPS = 4e6; // and the search for the outcome
  const DECADES = 12;
  const TINY = 1e-280; // Below this, a number loses its accuracy.
  const ZOOM = 1e50;
  // Dormand and Prince's pair of orders 5 and 4: the stages, then the weights of the error.
  const STAGES = [
    [1 / 5],
    [3 / 40, 9 / 40],
    [44 / 45, -56 / 15, 32 / 9],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
    [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
  ].map((row) => Float64Array.from(row));
  const ERROR = Float64Array.of(71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40);

  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  const largest = (numbers) => numbers.reduce((a, b) => Math.max(a, Math.abs(b)), 0);

  /** One solution of the model. The infected keep their relative accuracy, so a trough is not an ending. */
  class Run {
    constructor(model, p, start, time) {
      Object.assign(this, { model, p, time, y: Float64Array.from(start), h: 1e-6, steps: 0, failed: false });
      this.floor = this.y.map((_, i) => TINY + (model.infected.includes(i) ? 0 : 1e-6 * largest(start)));
      this.depth = 0; // In y, the infected are magnified by ZOOM this many times.
      this.lost = new Set();
      this.slopes = Array.from(ERROR, () => new Float64Array(start.length));
      model.rates(this.y, p, this.slopes[0]);
    }

    get state() {
      return this.y.map((value, i) => (this.model.infected.includes(i) ? value / ZOOM ** this.depth : value));
    }

    get infected() {
      let total = 0;
      for (const i of this.model.infected) total += this.y[i];
      return total;
    }

    /** So few infected obey linear equations, which magnifying them leaves true. It stops an underflow. */
    keepInRange(before) {
      const { model, y, infected } = this;
      for (const i of model.infected) {
        if (y[i] < TINY && before[i] >= TINY) this.lost.add(i);
        if (Math.abs(y[i]) > 1e-6 * infected && this.lost.size && this.lost.has(i)) this.failed = true;
      }
      const zoom = infected > 0 && infected < 1e-100 ? 1 : this.depth > 0 && infected > 1e-40 ? -1 : 0;
      if (!zoom) return;
      this.depth += zoom;
      for (const i of model.infected) y[i] *= ZOOM ** zoom;
      model.rates(y, this.p, this.slopes[0]);
    }

    /** Step on until the time is `end` or the count of steps is `limit`. */
    advance(end, limit) {
      const { y, slopes, floor } = this;
      const [next, before] = [y.slice(), y.slice()];
      const blend = (weights, i) => {
        let total = 0;
        for (let j = 0; j < weights.length; j++) total += weights[j] * slopes[j][i];
        return total;
      };
      for (; this.time < end && this.steps < limit && !this.failed; this.steps++) {
        const h = Math.min(this.h, end - this.time);
        for (let stage = 0; stage < STAGES.length; stage++) {
          for (let i = 0; i < y.length; i++) next[i] = y[i] + h * blend(STAGES[stage], i);
          this.model.rates(next, this.p, slopes[stage + 1]);
        }
        let error = 0;
        for (let i = 0; i < y.length; i++) {
          const size = Math.max(Math.abs(y[i]), Math.abs(next[i]), floor[i]);
          error = Math.max(error, Math.abs(h * blend(ERROR, i)) / (TOLERANCE * size));
        }
        if (error <= 1) {
          this.time = h < this.h ? end : this.time + h;
          before.set(y);
          y.set(next);
          slopes[0].set(slopes[6]);
          this.keepInRange(before);
          if (h < this.h) continue; // A step cut short says nothing about the next one.
        }
        this.h = h * Math.min(5, Math.max(0.2, 0.9 * error ** -0.2 || 0));
        this.failed ||= !(this.time + this.h > this.time);
      }
    }

    /** "persists" or "dies" once the run is next to a stable equilibrium, and otherwise nothing. */
    ending() {
      const { model, y, infected } = this;
      const jacobian = model.jacobian(y, this.p);
      // Newton's step tells how far the equilibrium is, here as a share of the infected or of the whole.
      const size = Array.from(y, (_, i) => (model.infected.includes(i) ? infected : largest(y)));
      const scaled = jacobian.map((row, i) => row.map((entry, j) => (entry * size[j]) / size[i]));
      const gap = solve(scaled, size.map((unit, i) => this.slopes[0][i] / unit));
      if (!(largest(gap.map((share, i) => share * size[i])) <= 1e-6 * largest(y))) return undefined;
      if (!isStable(jacobian)) return undefined;
      if (largest(gap) < 1e-6) return "persists";
      const isFalling = model.infected.every((i) => this.slopes[0][i] <= 0 || this.lost.has(i));
      return isFalling && infected < 1e-9 * largest(y) && model.r0(this.p) < 1 ? "dies" : undefined;
    }
  }

  function solve(matrix, vector) {
    const rows = matrix.map((row, i) => [...row, vector[i]]);
    for (let k = 0; k < rows.length; k++) {
      rows.push(...rows.splice(k).sort((a, b) => Math.abs(b[k]) - Math.abs(a[k])));
      const pivot = rows[k].map((entry) => entry / rows[k][k]);
      rows.forEach((row, i) => (rows[i] = row.map((entry, j) => entry - row[k] * pivot[j])));
      rows[k] = pivot;
    }
    return rows.map((row) => row.at(-1));
  }

  /** Whether every small disturbance fades: 2^50 short Euler steps, taken by squaring. In doubt, no. */
  function isStable(jacobian) {
    const h = 1e-6 / largest(jacobian.flat());
    let power = jacobian.map((row, i) => row.map((entry, j) => Number(i === j) + h * entry));
    for (let k = 0; k < 50; k++) {
      power = power.map((row) => row.map((_, j) => sum(row.map((entry, m) => entry * power[m][j]))));
    }
    return largest(power.flat()) < 1e-9;
  }

  function format(value, digits = 3) {
    if (value === 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e7)) {
      return value.toLocaleString("en", { maximumSignificantDigits: digits });
    }
    const [lead, power] = value.toExponential(digits - 1).split("e");
    const raised = String(Number(power)).replace(/./g, (sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻");
    return `${Number(lead) === 1 ? "" : `${Number(lead)}×`}10${raised}`;
  }

  /** Four digits, or as many as show which side of 1 it is on. */
  function formatR0(r0) {
    if (!Number.isFinite(r0)) return "undefined";
    return format(r0, [4, 6, 8, 10].find((digits) => Number(r0.toPrecision(digits)) !== 1) ?? 4);
  }

  function newChart(model, box, isLog, data) {
    const font = `13px ${getComputedStyle(box).fontFamily}`;
    const values = (_, ticks) => ticks.map((tick) => format(tick, 6));
    const grid = { stroke: "#e6e8eb", width: 1 };
    const axis = { stroke: "#24292f", font, labelFont: font, labelSize: 20, grid, values };
    const logRange = (_, low, high) => {
      const top = high > 0 ? Math.ceil(Math.log10(high) + 0.01) : 0;
      return [10 ** Math.max(top - DECADES, low > 0 ? Math.floor(Math.log10(low)) : -Infinity), 10 ** top];
    };
    const powers = (_, __, low, high) => {
      const [bottom, top] = [low, high].map((end) => Math.round(Math.log10(end)));
      const stride = top - bottom > 7 ? 2 : 1;
      const length = Math.floor((top - bottom) / stride) + 1;
      return Array.from({ length }, (_, k) => Number(`1e${top - k * stride}`)).reverse();
    };
    const options = {
      width: box.clientWidth,
      height: box.clientHeight,
      padding: [10, 20, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false },
        y: isLog ? { distr: 3, range: logRange } : { range: (_, __, high) => [0, 1.04 * high || 1] },
      },
      axes: [
        { ...axis, label: `Time (${model.timeUnit}s)`, size: 32, space: 60 },
        { ...axis, label: model.ylabel, size: 74, ...(isLog && { splits: powers, filter: (_, all) => all }) },
      ],
      series: [
        {},
        ...model.lines.map(({ state, colour, dashes }) => ({
          label: state,
          stroke: colour,
          width: 2,
          pxAlign: 0,
          dash: dashes.map((length) => 2 * length * devicePixelRatio),
          points: { show: false },
        })),
      ],
    };
    return new uPlot(options, data, box);
  }

  function start(model) {
    const { root } = model;
    const part = (name) => root.querySelector(`.explorer-${name}`);
    const buttons = [...root.querySelectorAll("button")];
    const inputs = [...root.querySelectorAll("[type=range]")];
    const logSwitch = root.querySelector("[type=checkbox]");
    let scenario, run;

    function choose(index) {
      scenario = model.scenarios[index];
      const given = { ...scenario.values, ...scenario.initial };
      model.sliders.forEach(({ name, stops }, k) => (inputs[k].value = stops.indexOf(given[name])));
      update();
    }

    function update() {
      const [values, initial] = [{ ...scenario.values }, { ...scenario.initial }];
      let isMoved = false;
      model.sliders.forEach(({ name, stops, balance }, k) => {
        const [value, group] = [stops[inputs[k].value], model.states.includes(name) ? initial : values];
        if (balance) initial[balance] = Math.max(0, initial[balance] - (value - group[name]));
        isMoved ||= value !== group[name];
        group[name] = value;
        inputs[k].previousElementSibling.textContent = format(value, 4);
        inputs[k].setAttribute("aria-valuetext", value);
      });
      buttons.forEach((b, k) => b.setAttribute("aria-pressed", model.scenarios[k] === scenario && !isMoved));
      const [first, last] = scenario.span;
      const length = model.points;
      const times = Array.from({ length }, (_, k) => first + ((last - first) * k) / (length - 1));
      run = new Run(model, Float64Array.from(Object.values(values)), Object.values(initial), first);
      const states = times.map((time) => {
        run.advance(time, CHART_STEPS);
        return run.time >= time ? run.state : null;
      });
      const shown = (value) => (logSwitch.checked && !(value > 0) ? null : (value ?? null));
      const columns = model.lines.map(({ state }) => model.states.indexOf(state));
      const lines = columns.map((i) => states.map((y) => shown(y?.[i])));
      if (root.chart) root.chart.setData([times, ...lines]);
      else root.chart = newChart(model, part("chart"), logSwitch.checked, [times, ...lines]);
      part("r0").textContent = formatR0(model.r0(run.p));
      const label = scenario.label.replace(/[$\\{}_]/g, "");
      const origin = isMoved ? ` Everything else is as in “${label}”.` : "";
      follow(run, !states.at(-1), model.infected.some((i) => initial[model.states[i]] > 0), origin);
    }

    /** Continue a run past the chart, in slices that leave the page responsive, and say how it ends. */
    async function follow(mine, isCutShort, isSeeded, origin) {
      const say = (outcome, detail, isBusy = false) => {
        part("result").setAttribute("aria-busy", isBusy);
        part("outcome").textContent = outcome;
        part("detail").textContent = detail + origin;
      };
      const when = () => `${model.timeUnit} ${format(mine.time, 5)}`;
      if (isCutShort) return say("No result", `The solver could not get past ${when()} with these values.`);
      if (!isSeeded) return say("No outbreak", "Nobody is infected at the start.");
      const total = () => (mine.infected < 1e-30 ? "less than 10⁻³⁰" : format(mine.infected));
      const names = model.infected.map((i) => model.states[i]).join(" + ");
      const seen = `At ${when()} the infected (${names}) total ${total()}.`;
      let [ending, pause] = [mine.ending(), performance.now() + 25];
      while (!ending && mine.steps < MOST_STEPS && mine.time < 1e12 && !mine.failed) {
        mine.advance(1e12, mine.steps + 2000);
        ending = mine.ending();
        if (!ending && performance.now() > pause) {
          say("Running on…", seen, true);
          await new Promise((resume) => setTimeout(resume));
          if (mine !== run) return undefined;
          pause = performance.now() + 25;
        }
      }
      if (!ending) return say("Outcome not settled", `${seen} No stable state is reached by ${when()}.`);
      const settles = `${seen} Continued, the run settles at a stable`;
      if (ending === "dies") return say("The disease dies out", `${settles} state free of the disease.`);
      const although = model.r0(mine.p) < 1 ? ", although R₀ is below 1" : "";
      return say("The disease persists", `${settles} endemic state where they total ${total()}${although}.`);
    }

    buttons.forEach((button, k) => button.addEventListener("click", () => choose(k)));
    inputs.forEach((input) => input.addEventListener("input", update));
    logSwitch.addEventListener("change", () => {
      root.chart.destroy();
      root.chart = null;
      update();
    });
    root.hidden = false;
    choose(0);
    const resize = ([{ contentRect: box }]) => box.width && root.chart.setSize(box);
    new ResizeObserver(resize).observe(part("chart"));
  }

  (window.explorers ?? []).forEach(start);
})();

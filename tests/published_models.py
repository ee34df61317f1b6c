"""Published models, with R0, its elasticities and the endemic states from a separate 50-digit program."""

import epilib

CASES = {
    "boarding_school1978_sir": {
        "equations": {
            "S": "-beta*S*I/N",
            "I": "beta*S*I/N-gamma*I",
            "R": "gamma*I",
        },
        "infected": ["I"],
        "disease_free": {"S": 763.0, "R": 0.0},
        "values": """beta=1.66 gamma=0.45454545454545453 N=763""",
        "new_infections": {"I": "beta*S*I/N"},
        "r0": 3.652,
        "elasticities": """beta=1 gamma=-1 N=-1""",
        "endemic": [],
    },
    "chitnis2008_malaria_high": {
        "equations": {
            "Sh": "Lambda_h+psi_h*Nh+rho_h*Rh-bites*beta_hv*Iv*Sh-(mu_1h+mu_2h*Nh)*Sh",
            "Eh": "bites*beta_hv*Iv*Sh-nu_h*Eh-(mu_1h+mu_2h*Nh)*Eh",
            "Ih": "nu_h*Eh-(gamma_h+delta_h)*Ih-(mu_1h+mu_2h*Nh)*Ih",
            "Rh": "gamma_h*Ih-rho_h*Rh-(mu_1h+mu_2h*Nh)*Rh",
            "Sv": "psi_v*Nv-bites*(beta_vh*Ih+beta_tilde_vh*Rh)*Sv-(mu_1v+mu_2v*Nv)*Sv",
            "Ev": "bites*(beta_vh*Ih+beta_tilde_vh*Rh)*Sv-nu_v*Ev-(mu_1v+mu_2v*Nv)*Ev",
            "Iv": "nu_v*Ev-(mu_1v+mu_2v*Nv)*Iv",
        },
        "define": {"Nh": "Sh+Eh+Ih+Rh", "Nv": "Sv+Ev+Iv", "bites": "sigma_v*sigma_h/(sigma_v*Nv+sigma_h*Nh)"},
        "infected": ["Eh", "Ih", "Rh", "Ev", "Iv"],
        "values": """Lambda_h=0.033 psi_h=0.00011 psi_v=0.13 sigma_v=0.5 sigma_h=19 beta_hv=0.022
            beta_vh=0.48 beta_tilde_vh=0.048 nu_h=0.1 nu_v=0.091 gamma_h=0.0035 delta_h=9e-05
            rho_h=0.00055 mu_1h=1.6e-05 mu_2h=3e-07 mu_1v=0.033 mu_2v=2e-05""",
        "new_infections": {"Eh": "bites*beta_hv*Iv*Sh", "Ev": "bites*(beta_vh*Ih+beta_tilde_vh*Rh)*Sv"},
        "r0": 4.440222735,
        "elasticities": """Lambda_h=-0.1034196286 psi_h=-0.1804567968 psi_v=-0.3867273527 sigma_v=0.803975835
            sigma_h=0.196024165 beta_hv=0.5 beta_vh=0.3369120881 beta_tilde_vh=0.1630879119
            nu_h=0.000863709936 nu_v=0.2941176471 gamma_h=-0.3019615111 delta_h=-0.01195841373
            rho_h=-0.1240570919 mu_1h=0.02043352574 mu_2h=0.2005562064 mu_1v=-0.1034144593
            mu_2v=-0.303975835""",
        "endemic": [
            (
                True,
                """Sh=31.91021372 Eh=2.894547686 Ih=77.12349927 Rh=378.5158688 Sv=3610.179626 Ev=729.3061022
            Iv=510.5142715""",
            ),
        ],
    },
    "chitnis2008_malaria_low": {
        "equations": {
            "Sh": "Lambda_h+psi_h*Nh+rho_h*Rh-bites*beta_hv*Iv*Sh-(mu_1h+mu_2h*Nh)*Sh",
            "Eh": "bites*beta_hv*Iv*Sh-nu_h*Eh-(mu_1h+mu_2h*Nh)*Eh",
            "Ih": "nu_h*Eh-(gamma_h+delta_h)*Ih-(mu_1h+mu_2h*Nh)*Ih",
            "Rh": "gamma_h*Ih-rho_h*Rh-(mu_1h+mu_2h*Nh)*Rh",
            "Sv": "psi_v*Nv-bites*(beta_vh*Ih+beta_tilde_vh*Rh)*Sv-(mu_1v+mu_2v*Nv)*Sv",
            "Ev": "bites*(beta_vh*Ih+beta_tilde_vh*Rh)*Sv-nu_v*Ev-(mu_1v+mu_2v*Nv)*Ev",
            "Iv": "nu_v*Ev-(mu_1v+mu_2v*Nv)*Iv",
        },
        "define": {"Nh": "Sh+Eh+Ih+Rh", "Nv": "Sv+Ev+Iv", "bites": "sigma_v*sigma_h/(sigma_v*Nv+sigma_h*Nh)"},
        "infected": ["Eh", "Ih", "Rh", "Ev", "Iv"],
        "values": """Lambda_h=0.041 psi_h=5.5e-05 psi_v=0.13 sigma_v=0.33 sigma_h=4.3 beta_hv=0.022
            beta_vh=0.24 beta_tilde_vh=0.024 nu_h=0.1 nu_v=0.083 gamma_h=0.0035 delta_h=1.8e-05
            rho_h=0.0027 mu_1h=8.8e-06 mu_2h=2e-07 mu_1v=0.033 mu_2v=4e-05""",
        "new_infections": {"Eh": "bites*beta_hv*Iv*Sh", "Ev": "bites*(beta_vh*Ih+beta_tilde_vh*Rh)*Sv"},
        "r0": 1.126664303,
        "elasticities": """Lambda_h=-0.1041910981 psi_h=-0.08145276566 psi_v=-0.4594560448
            sigma_v=0.7579515586 sigma_h=0.2420484414 beta_hv=0.5 beta_vh=0.4448880308
            beta_tilde_vh=0.05511196919 nu_h=0.0006259842319 nu_v=0.3051643192
            gamma_h=-0.4252147032 delta_h=-0.002470251458 rho_h=-0.05266679083
            mu_1h=0.01160916438 mu_2h=0.1537604606 mu_1v=-0.08775671583 mu_2v=-0.2579515586""",
        "endemic": [
            (
                True,
                """Sh=472.4993739 Eh=1.693038813 Ih=46.4807166 Rh=57.59785669 Sv=2328.065681 Ev=59.16179119
            Iv=37.77252822""",
            ),
        ],
    },
    "feng2000_tb_reinfection": {
        "equations": {
            "S": "b-d*S-beta1*S*I/(S+L+I+T)",
            "L": "beta1*S*I/(S+L+I+T)+beta2*T*I/(S+L+I+T)-beta3*L*I/(S+L+I+T)-(d+nu+r1)*L+p*r2*I",
            "I": "beta3*L*I/(S+L+I+T)+nu*L-(d+r2)*I",
            "T": "r1*L+(1-p)*r2*I-d*T-beta2*T*I/(S+L+I+T)",
        },
        "infected": ["L", "I"],
        "values": """b=0.016 d=0.016 beta1=7.5 beta2=6.75 beta3=6 nu=0.005 r1=0 r2=2 p=0""",
        "new_infections": {"L": "beta1*S*I/(S+L+I+T)+beta2*T*I/(S+L+I+T)"},
        "r0": 0.8857709751,
        "elasticities": """b=0 d=-0.7698412698 beta1=1 beta2=0 beta3=0 nu=0.7619047619 r1=0 r2=-0.9920634921
            p=0""",
        "endemic": [
            (False, """S=0.883392085 L=0.08486399509 I=0.000281600386 T=0.03146231956"""),
            (True, """S=0.005817657628 L=0.3352337159 I=0.3645663712 T=0.2943822553"""),
        ],
    },
    "giordano2020_sidarthe": {
        "equations": {
            "S": "-(S*(alpha*I+beta*D+gamma*A+delta*R))",
            "I": "(S*(alpha*I+beta*D+gamma*A+delta*R))-(epsilon+zeta+lam)*I",
            "D": "epsilon*I-(eta+rho)*D",
            "A": "zeta*I-(theta+mu+kappa)*A",
            "R": "eta*D+theta*A-(nu+xi)*R",
            "T": "mu*A+nu*R-(sigma+tau)*T",
            "H": "lam*I+rho*D+kappa*A+xi*R+sigma*T",
            "E": "tau*T",
        },
        "infected": ["I", "D", "A", "R", "T"],
        "disease_free": {"S": 1.0, "H": 0.0, "E": 0.0},
        "values": """alpha=0.57 beta=0.011 gamma=0.456 delta=0.011 epsilon=0.171 theta=0.371 zeta=0.125
            eta=0.125 mu=0.017 nu=0.027 tau=0.01 lam=0.034 kappa=0.017 rho=0.034 sigma=0.017
            xi=0.017""",
        "new_infections": {"I": "(S*(alpha*I+beta*D+gamma*A+delta*R))"},
        "r0": 2.378199888,
        "elasticities": """alpha=0.7262941755 beta=0.01507403006 gamma=0.1793318952 delta=0.0792998992
            epsilon=-0.4602838391 theta=-0.1612146934 zeta=-0.1629800334 eta=-0.002693330128
            mu=-0.009058600917 nu=-0.04866130178 tau=0 lam=-0.103030303 kappa=-0.009058600917
            rho=-0.01238069993 sigma=0 xi=-0.03063859742""",
        "endemic": [],
    },
    "huo2018_media_dfe": {
        "equations": {
            "S": "A+gamma*I-(beta*S*I*exp(-alpha*M))-alpha1*S",
            "E": "(beta*S*I*exp(-alpha*M))-(rho+alpha1)*E",
            "I": "rho*E-(gamma+alpha1+alpha2)*I",
            "M": "mu1*S+mu2*E+mu3*I-tau*M",
        },
        "infected": ["E", "I"],
        "values": """A=0.8 alpha1=0.6 beta=0.8 alpha=0.08 mu1=0.99 mu2=0.4 mu3=0.8 tau=0.6 alpha2=0.02
            gamma=0.7 rho=0.09""",
        "new_infections": {"E": "(beta*S*I*exp(-alpha*M))"},
        "r0": 0.0883918823,
        "elasticities": """A=0.824 alpha1=-2.148110672 beta=1 alpha=-0.176 mu1=-0.176 mu2=0 mu3=0 tau=0.176
            alpha2=-0.01515151515 gamma=-0.5303030303 rho=0.8695652174""",
        "endemic": [],
    },
    "huo2018_media_endemic": {
        "equations": {
            "S": "A+gamma*I-(beta*S*I*exp(-alpha*M))-alpha1*S",
            "E": "(beta*S*I*exp(-alpha*M))-(rho+alpha1)*E",
            "I": "rho*E-(gamma+alpha1+alpha2)*I",
            "M": "mu1*S+mu2*E+mu3*I-tau*M",
        },
        "infected": ["E", "I"],
        "values": """A=0.8 alpha1=0.2 beta=0.8 alpha=0.091 mu1=0.2 mu2=0.8 mu3=0.8 tau=0.6 alpha2=0.02
            gamma=0.006 rho=0.4""",
        "new_infections": {"E": "(beta*S*I*exp(-alpha*M))"},
        "r0": 8.360954942,
        "elasticities": """A=0.8786666667 alpha1=-2.096955752 beta=1 alpha=-0.1213333333 mu1=-0.1213333333
            mu2=0 mu3=0 tau=0.1213333333 alpha2=-0.08849557522 gamma=-0.02654867257
            rho=0.3333333333""",
        "endemic": [
            (True, """S=0.6341234483 E=1.142174325 I=2.021547479 M=4.429670221"""),
        ],
    },
    "keeling2008_risk_groups": {
        "equations": {
            "IH": "(beta_HH*IH+beta_HL*IL)*(nH-IH)-gamma*IH",
            "IL": "(beta_LH*IH+beta_LL*IL)*(1-nH-IL)-gamma*IL",
        },
        "infected": ["IH", "IL"],
        "values": """beta_HH=10 beta_HL=0.1 beta_LH=0.1 beta_LL=1 gamma=1 nH=0.2""",
        "new_infections": {
            "IH": "(beta_HH*IH+beta_HL*IL)*(nH-IH)",
            "IL": "(beta_LH*IH+beta_LL*IL)*(1-nH-IL)",
        },
        "r0": 2.001331855,
        "elasticities": """beta_HH=0.9982278315 beta_HL=0.0006647474316 beta_LH=0.0006647474316
            beta_LL=0.0004426736401 gamma=-1 nH=0.9986157237""",
        "endemic": [
            (True, """IH=0.1003280636 IL=0.03302232337"""),
        ],
    },
    "perelson1993_hiv_hopf": {
        "equations": {
            "T": "s-mu_T*T+r*T*(1-(T+L+A)/Tmax)-k1*V*T",
            "L": "k1*V*T-mu_T*L-k2*L",
            "A": "k2*L-mu_b*A",
            "V": "N*mu_b*A-k1*V*T-mu_V*V",
        },
        "infected": ["L", "A", "V"],
        "values": """s=10 r=12 Tmax=1500 mu_T=0.06 mu_b=0.24 mu_V=5 k1=2.4 k2=0.00012 N=1200""",
        "new_infections": {"L": "k1*V*T"},
        "r0": 2.391872713,
        "elasticities": """s=7.804524237e-07 r=6.212418704e-06 Tmax=0.001392361807 mu_T=-0.9980109849 mu_b=0
            mu_V=-0.001393142259 k1=0.001393142259 k2=0.998003992 N=1""",
        "endemic": [
            (False, """T=1.493204578 L=385.8804541 A=0.1929402271 V=6.473530499"""),
        ],
    },
    "perelson1993_hiv_table1": {
        "equations": {
            "T": "s-mu_T*T+r*T*(1-(T+L+A)/Tmax)-k1*V*T",
            "L": "k1*V*T-mu_T*L-k2*L",
            "A": "k2*L-mu_b*A",
            "V": "N*mu_b*A-k1*V*T-mu_V*V",
        },
        "infected": ["L", "A", "V"],
        "values": """s=10 r=0.03 Tmax=1500 mu_T=0.02 mu_b=0.24 mu_V=2.4 k1=2.4e-05 k2=0.003 N=1000""",
        "new_infections": {"L": "k1*V*T"},
        "r0": 1.291433491,
        "elasticities": """s=0.3300330033 r=0.3300330033 Tmax=0.6600660066 mu_T=-1.529631224 mu_b=0
            mu_V=-0.9900990099 k1=0.9900990099 k2=0.8695652174 N=1""",
        "endemic": [
            (True, """T=772.5898556 L=149.7737135 A=1.872171419 V=185.7818105"""),
        ],
    },
    "sun2017_cholera": {
        "equations": {
            "S": "mu*N-(beta_e*S*B/(k+B)+beta_h*S*I)-(mu+v)*S",
            "I": "(beta_e*S*B/(k+B)+beta_h*S*I)-(gamma+mu)*I",
            "R": "gamma*I-mu*R+v*S",
            "B": "xi*I-(delta+c)*B",
        },
        "infected": ["I", "B"],
        "values": """mu=0.0066 k=500 N=1360000000.0 beta_e=2.6699e-06 beta_h=5.3508e-09 v=0.31017 gamma=73
            xi=3650 delta=12.166666666666666 c=4""",
        "new_infections": {"I": "(beta_e*S*B/(k+B)+beta_h*S*I)"},
        "r0": 0.4699994315,
        "elasticities": """mu=0.9790742908 k=-0.9955812639 N=1 beta_e=0.9955812639 beta_h=0.004418736067
            v=-0.9791646936 gamma=-0.9999095972 xi=0.9955812639 delta=-0.749251879
            c=-0.2463293849""",
        "endemic": [],
    },
    "tang2020_quarantine": {
        "equations": {
            "S": "-(beta*c+c*q*(1-beta))*(S*(I+theta*A))+lam*Sq",
            "E": "beta*c*(1-q)*(S*(I+theta*A))-sigma*E",
            "I": "sigma*rho*E-(delta_I+alpha+gamma_I)*I",
            "A": "sigma*(1-rho)*E-gamma_A*A",
            "Sq": "(1-beta)*c*q*(S*(I+theta*A))-lam*Sq",
            "Eq": "beta*c*q*(S*(I+theta*A))-delta_q*Eq",
            "H": "delta_I*I+delta_q*Eq-(alpha+gamma_H)*H",
            "R": "gamma_I*I+gamma_A*A+gamma_H*H",
        },
        "infected": ["E", "I", "A", "Eq", "H"],
        "disease_free": {"S": 11081000.0, "Sq": 0.0, "R": 0.0},
        "values": """c=14.781 beta=2.1011e-08 q=1.8887e-07 sigma=0.142857 lam=0.0714285 rho=0.86834
            delta_I=0.13266 delta_q=0.1259 gamma_I=0.33029 gamma_A=0.13978 gamma_H=0.11624
            alpha=1.7826e-05 theta=1""",
        "new_infections": {"E": "beta*c*(1-q)*(S*(I+theta*A))", "Eq": "beta*c*q*(S*(I+theta*A))"},
        "r0": 9.696028052,
        "elasticities": """c=1 beta=1 q=-1.888700357e-07 sigma=0 lam=0 rho=-1.539162603 delta_I=-0.1907496405
            delta_q=0 gamma_I=-0.4749185795 gamma_A=-0.3343061484 gamma_H=0
            alpha=-2.563171334e-05 theta=0.3343061484""",
        "endemic": [],
    },
    "vdw2002_tb_treatment": {
        "equations": {
            "S": "b-d*S-beta1*S*I/(S+L+I+T)",
            "L": "beta1*S*I/(S+L+I+T)+beta2*T*I/(S+L+I+T)-(d+nu+r1)*L+p*r2*I",
            "I": "nu*L-(d+r2)*I",
            "T": "r1*L+(1-p)*r2*I-d*T-beta2*T*I/(S+L+I+T)",
        },
        "infected": ["L", "I"],
        "values": """b=0.02 d=0.02 beta1=13 beta2=6 nu=0.1 r1=0.5 r2=1 p=0.3""",
        "new_infections": {"L": "beta1*S*I/(S+L+I+T)+beta2*T*I/(S+L+I+T)"},
        "r0": 2.158034529,
        "elasticities": """b=0 d=-0.05444887118 beta1=1 beta2=0 nu=0.8804780876 r1=-0.8466135458
            r2=-0.9794156707 p=0.04980079681""",
        "endemic": [
            (True, """S=0.1159906066 L=0.1195971623 I=0.01172521199 T=0.7526870191"""),
        ],
    },
    "vdw2002_two_strain": {
        "equations": {
            "I1": "beta1*I1*S-(b+gamma1)*I1+nu*I1*I2",
            "I2": "beta2*I2*S-(b+gamma2)*I2-nu*I1*I2",
            "S": "b-b*S+gamma1*I1+gamma2*I2-(beta1*I1+beta2*I2)*S",
        },
        "infected": ["I1", "I2"],
        "values": """b=0.1 beta1=0.9 beta2=2.4 gamma1=0.5 gamma2=0.5 nu=1""",
        "new_infections": {"I1": "beta1*I1*S", "I2": "beta2*I2*S"},
        "r0": 4.0,
        "elasticities": """b=-0.1666666667 beta1=0 beta2=1 gamma1=0 gamma2=-0.8333333333 nu=0""",
        "endemic": [
            (False, """I1=0.3333333333 I2=0 S=0.6666666667"""),
            (True, """I1=0.36 I2=0.24 S=0.4"""),
            (False, """I1=0 I2=0.75 S=0.25"""),
        ],
    },
    "vdw2002_vector_host": {
        "equations": {
            "I": "beta_s*S*V-(b+gamma)*I",
            "V": "beta_m*M*I-c*V",
            "S": "b-b*S+gamma*I-beta_s*S*V",
            "M": "c-c*M-beta_m*M*I",
        },
        "infected": ["I", "V"],
        "values": """beta_s=0.5 beta_m=0.2 b=0.0001 gamma=0.14 c=0.1""",
        "new_infections": {"I": "beta_s*S*V", "V": "beta_m*M*I"},
        "r0": 2.671658426,
        "elasticities": """beta_s=0.5 beta_m=0.5 b=-0.0003568879372 gamma=-0.4996431121 c=-0.5""",
        "endemic": [
            (True, """I=0.6716919231 V=0.5732666667 S=0.3283080769 M=0.4267333333"""),
        ],
    },
}


def numbers(text):
    return {name: float(value) for name, value in (pair.split("=") for pair in text.split())}


def load(name):
    """The model and its values."""
    case = CASES[name]
    options = {key: case[key] for key in ("infected", "define", "disease_free") if key in case}
    return epilib.Model(case["equations"], **options), numbers(case["values"])

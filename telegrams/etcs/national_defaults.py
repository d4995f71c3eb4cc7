"""The national values that a train has until it is told others (Subset-026 A.3.2)."""

from collections.abc import Mapping

DEFAULTS: Mapping[str, int] = {
    "V_NVSHUNT": 6,
    "V_NVSTFF": 8,
    "V_NVONSIGHT": 6,
    "V_NVLIMSUPERV": 20,
    "V_NVUNFIT": 20,
    "V_NVREL": 8,
    "D_NVROLL": 2,
    "Q_NVSBTSMPERM": 1,
    "Q_NVEMRRLS": 0,
    "Q_NVGUIPERM": 0,
    "Q_NVSBFBPERM": 0,
    "Q_NVINHSMICPERM": 0,
    "V_NVALLOWOVTRP": 0,
    "V_NVSUPOVTRP": 6,
    "D_NVOVTRP": 200,
    "T_NVOVTRP": 60,
    "D_NVPOTRP": 200,
    "M_NVCONTACT": 2,
    "T_NVCONTACT": 255,
    "M_NVDERUN": 1,
    "D_NVSTFF": 32767,
    "Q_NVDRIVER_ADHES": 0,
    "A_NVMAXREDADH1": 20,
    "A_NVMAXREDADH2": 14,
    "A_NVMAXREDADH3": 14,
    "Q_NVLOCACC": 12,
    "M_NVAVADH": 0,
    "M_NVEBCL": 9,
    "M_NVKVINT": 35,
    "M_NVKRINT": 18,
    "M_NVKTINT": 22,
}
"""Raw values, with distances in metres. They are not the Swedish values."""

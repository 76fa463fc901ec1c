"""The paper's algorithms, which lower degrees in a given tree by adoptions.

S. P. Fekete, S. Khuller, M. Klemmstein, B. Raghavachari and N. Young, "A network-flow technique
for finding low-weight bounded-degree spanning trees".
"""

from .flow import flow
from .linear import dp, rounding

__all__ = ["METHODS", "dp", "flow", "rounding"]

METHODS = {"flow": flow, "rounding": rounding, "dp": dp}

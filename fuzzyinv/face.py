"""All that xl_addin may use of the solver: the public names, and these. It is not public itself."""

from . import *
from .arrays import Bools, Floats, Ints, given_or
from .inputs.faults import out_of_limits
from .inputs.fields import *
from .inputs.history import MONTH_DAYS
from .inputs.links import MOST_DEPTH, depths
from .inputs.prices import MOST_BREAKS
from .inputs.promotions import PROMOTION, entry_faults
from .results.prospect import Prospect
from .results.result_fields import *
from .results.tradeoff import Tradeoff, tradeoff

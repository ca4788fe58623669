from . import reference as reference
from .comparison.audit import audit as audit
from .comparison.check import check_bounds as check_bounds
from .comparison.compare import compare as compare
from .experiments.seeded import random_problems as random_problems
from .files.images import read_image as read_image
from .files.rates import as_mask as as_mask
from .files.rates import as_rates as as_rates
from .letters import letter_problem as letter_problem
from .letters.runners_up import best_classes as best_classes
from .letters.scribbles import INK as INK
from .letters.scribbles import PAPER as PAPER
from .letters.scribbles import scribble_field as scribble_field
from .loading import load as load
from .pages.books.opening import open_page as open_page
from .pages.page import find_box as find_box
from .pages.page import read_page as read_page
from .priors.training import add_letter as add_letter
from .problems.custom import custom_problem as custom_problem
from .problems.locate import pose_problem as pose_problem
from .search import Search as Search
from .support.errors import InputError as InputError
from .support.errors import InputNote as InputNote
from .support.errors import catch_notes as catch_notes
from .trace.choice import Choice as Choice

__version__: str

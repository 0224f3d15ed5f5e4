"""Built-in layouts."""

from rankagg_core import Layout, hookimpl
from rankagg_plugins.layouts.generic import Generic
from rankagg_plugins.layouts.marks import Marks
from rankagg_plugins.layouts.qualtrics import Qualtrics
from rankagg_plugins.layouts.saved import Saved
from rankagg_plugins.layouts.surveymonkey import SurveyMonkey


@hookimpl
def rankagg_layouts() -> list[type[Layout]]:
    """They look for the header in this order, so the least choosy comes last."""
    return [Saved, Marks, Qualtrics, SurveyMonkey, Generic]

"""What headers call things."""

import re
from enum import Enum, auto
from functools import lru_cache


class Role(Enum):
    """What a column's name suggests that it holds."""

    CLASS = auto()
    COUNT = auto()
    VOTER = auto()
    ITEM = auto()
    NAME = auto()
    """A name or number, of a voter or of an item."""
    RANK = auto()
    SCORE = auto()
    SUMMARY = auto()
    """A total, an average or the like."""
    QUERY = auto()
    """Tells separate votes apart."""
    ASIDE = auto()
    """A time, an address, a comment or some other fact."""


_VOTER = (
    "voter|judge|juror|respondent|response|participant|rater|ranker|reviewer|referee|assessor"
    "|evaluator|annotator|panell?ist|expert|critic|taster|user|member|person|subject|ballot|worker"
    "|engine|benchmark|task|dataset|criterion|metric|source"
)
_ITEM = (
    "item|candidate|alternative|option|entry|contestant|competitor|applicant|nominee|proposal"
    "|project|product|model|system|method|algorithm|document|doc|docno|url|gene|title|movie|film"
    "|song|book|wine|venue|university|skater|athlete"
)
_SUMMARY = (
    "total|totals|subtotal|sum|average|avg|mean|median|std|stdev|sd|stddev|variance|min|max"
    "|overall|summe|gesamt|mittelwert|durchschnitt|moyenne|promedio|totale|totaal"
)
_ASIDE = (
    r"time ?stamp|zeitstempel|horodateur|marca temporal|(\w+ ){0,2}(date|time)|(created|submitted)"
    r"( at| on)?|e ?mail( address)?|ip( address)?|comments?|notes?|remarks?|feedback|year|age"
    r"|month|day|round|wave|gender|sex|zip( code)?|post(al)? ?code|phone( number)?|status|progress"
    r"|finished|duration( in seconds)?|(location )?(latitude|longitude)|votes|params|parameters"
)
_ROLES = {
    Role.CLASS: r"(voter )?(class|group)( name| id)?",
    Role.COUNT: r"counts?|frequency|freq|weight|n|(number of |num |n )?(voters|ballots)|n votes",
    Role.VOTER: rf"({_VOTER})s? ?(name|id|no|number)?",
    Role.ITEM: rf"({_ITEM})s? ?(name|id|no|number)?",
    Role.NAME: r"((full|first|last|your|user) ?)?name|label|(\w+ )?id|index|no|nr|number|row"
    r"|unnamed \d+|level \d",
    Role.RANK: r"((final|overall) )?(rank|ranking|position|pos|place|placing|order|preference)"
    r"|rang|platz",
    Role.SCORE: r"(final )?(score|rating|points|pts|stars|marks?|utility|relevance|punkte)",
    Role.SUMMARY: rf"((grand|weighted|row|column) )?({_SUMMARY})( (of )?(score|rank|points|rating"
    r"|dev|deviation|total|average)s?)?",
    Role.QUERY: r"(query|topic) ?(id)?|qid",
    Role.ASIDE: _ASIDE,
}


def _words(text: str) -> str:
    """Lower-case words between single spaces, whatever joined them."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()))


@lru_cache(maxsize=4096)
def role_of(name: str) -> Role | None:
    """The role that a header names, if any."""
    if name == "#":
        return Role.NAME
    words = _words(name)
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, words)), None)


def stem(name: str) -> str:
    """What `p1` and `p2` have in common."""
    return re.sub(r"\d+", "", name)


def is_numbered_voter(name: str) -> bool:
    """`v1`, `Judge 2`, `reviewer_b`."""
    return bool(re.fullmatch(rf"[vjr] ?\d+|({_VOTER})( ?\d+| \w)", _words(name)))


def is_numbered_item(name: str) -> bool:
    """`item1`, `Option B`."""
    return bool(re.fullmatch(rf"({_ITEM})( ?\d+| \w)", _words(name)))


def is_placeholder(name: str) -> bool:
    """Whether a header only numbers its column, as `3`, `V3` or `rank_3` do."""
    return bool(re.fullmatch(r"((v|x|col|column|rank|pos|position) ?)?\d+|", _words(name)))


def is_question(text: str) -> bool:
    """Whether the text reads as a survey question, and not as part of a name."""
    return "?" in text or len(text.split()) > 2 or values_named(text) is not None


def values_named(text: str) -> str | None:
    """`ranks` or `scores`, if the text speaks of just one of them."""
    words = _words(text)
    ranks = re.search(r"\b(rank(s|ed|ing)?|in order)\b", words)
    scores = re.search(r"\b(scores?|rate|ratings?|points|stars)\b", words)
    return None if bool(ranks) == bool(scores) else "ranks" if ranks else "scores"


def is_quantity(name: str) -> bool:
    """Whether a name for counts is also something that people rank, as Weight is beside Price."""
    return _words(name) in ("weight", "frequency")

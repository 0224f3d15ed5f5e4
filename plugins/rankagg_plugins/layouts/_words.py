"""What headings say beyond their hints. Words are in lower case and without accents."""

import re
from collections.abc import Iterable

from rankagg_core import Heading

_PLACE = (
    "choice|preference|pref|priority|pick|place|rank|ranking|position|wahl|wunsch|platz|rang|choix"
    "|classement|voeu|preferencia|puesto|lugar|scelta|escolha|keuze|выбор|место"
)
_ERRORS = (
    r"err(or|eur|ore)?s?|\w*fehler\w*|loss(es)?|perte|r?ms(l?e)|ma[ps]?e|[wc]er|fid|ppl|perplexity"
    r"|regret|ece|brier|nll|toxicity"
)
_LOW = (
    rf"{_ERRORS}|time|\w*zeit|temps|tiempo|runtime|latency|duration|seconds|secs|ms$|p ?val(ue)?"
    r"|padj|fdr|cost|price"
)
_HIGH = r"acc|accuracy|f1|auc|auroc|bleu|ndcg|precision|recall|elo"
_FACT = re.compile(
    r"\b(size|params?|parameters|dim(ension)?s?|tokens|\w?flops|\w?macs|memory|length|context|ci"
    r"|std\w*|sd|sem?|standard (error|deviation)|epochs|likes|downloads)\b|^(n|num) \w"
)
_SUMS_UP = re.compile(r"(mean|average|avg|overall|total) (?!.*(precision|recall|reciprocal))")
_GOOD = r"best|good|great|excellent|top|most|highest|favou?rite"
_BAD = r"worst|bad|poor|terrible|bottom|least|lowest"
_GRADE = rf"(?:(?:the|your|my|very) )?(?:(?P<good>{_GOOD})|{_BAD})\b"
_ANCHOR = re.compile(
    rf"(?<![\d.,])(\d{{1,9}}) ?(?:[-–=:(]|is|being|for|as|means) ?{_GRADE}", re.IGNORECASE
)
_MARKED_LOW = re.compile(r"↓|⬇|lower is better|(penalty|demerit|fault)[ _](points|score)", re.I)
_PODIUM = {"gold": 3, "winner": 3, "champion": 3, "silver": 2, "bronze": 1}
_SPELLED = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")


def numbered(heading: Heading) -> tuple[str, list[int]]:
    """The name without its numbers, and those: `2nd choice` gives `# choice` and 2."""
    words = (str(_SPELLED.index(w) + 1) if w in _SPELLED else w for w in heading.words.split())
    text = re.sub(r"(?<=\d)(st|nd|rd|th|ere?|re|eme|[eoa])\b", "", " ".join(words))
    return re.sub(r"\d{1,9}", "#", text), list(map(int, re.findall(r"\d{1,9}", text)))


def names_a_place(heading: Heading) -> bool:
    """`2nd`, `Wahl 2`, `Mayor, choice 2`."""
    near = rf"\b({_PLACE}) ?#|# ({_PLACE})\b"
    return heading.place is not None or bool(re.search(near, numbered(heading)[0]))


def has_place_word(text: str) -> bool:
    """`Prima scelta`, `Choix 2`; but not a lone word, which may be a name."""
    return " " in text and bool(re.search(rf"\b({_PLACE})\b", Heading(text).words))


def is_placeholder(heading: Heading) -> bool:
    """Whether a heading only numbers its column, as `3`, `V3` or `rank_3` do."""
    return bool(re.fullmatch(r"((v|x|col|column|rank|pos|position) ?)?\d+|", heading.words))


def numbered_hint(text: str) -> str | None:
    """`voter` for `v1` or `Judge B`, and `item` for `option2`."""
    words = Heading(text).words
    if re.fullmatch(r"[vjr] ?\d+", words):
        return "voter"
    match = re.fullmatch(r"([^\W\d]+)( ?\d+| \w)", words)
    return Heading(match[1]).hint if match else None


def is_question(text: str) -> bool:
    """Whether the text reads as a survey question, and not as part of a name."""
    asking = re.search(r"[?？]|[\u3000-\u9fff]{8}", text)
    return bool(asking or len(text.split()) > 2 or values_named(text))


def values_named(text: str) -> str | None:
    """`ranks` or `scores`, if the text speaks of just one of them."""
    words = Heading(text).words
    ranks = re.search(r"\b(rank(s|ed|ing)?|in order)\b", words)
    scores = re.search(r"\b(scores?|rate|ratings?|points|stars|punkte|puntos|punti)\b", words)
    scores = scores or re.fullmatch(rf"(\w+ )?({_HIGH})( \d+)?", words)
    if re.search(rf"\b(({_LOW}) rate|({_ERRORS}) scores?|percentile|reciprocal)\b", words):
        return None
    return None if bool(ranks) == bool(scores) else "ranks" if ranks else "scores"


def is_marked_low(text: str) -> bool:
    """Whether a heading says outright that its low numbers are the better ones."""
    return bool(_MARKED_LOW.search(text))


def is_marked_high(text: str) -> bool:
    return bool(re.search("↑|⬆|higher is better", text, re.IGNORECASE))


def is_cost(text: str) -> bool:
    """Whether the text names something of which less is usually better."""
    return bool(re.search(rf"\b({_LOW})\b", Heading(text).words))


def is_judgement(text: str) -> bool:
    return bool(is_cost(text) or values_named(text) or is_marked_low(text) or is_marked_high(text))


def is_fact(text: str) -> bool:
    """Whether the text names what describes an item, such as its size, more than it judges it."""
    return bool(_FACT.search(Heading(text).words))


def sums_up(text: str) -> bool:
    """Whether the text starts as the name of a summary does: `Mean win rate`."""
    return bool(_SUMS_UP.match(Heading(text).words))


def grade(text: str) -> int:
    """1 for text that starts as `Best` or `Good` do, −1 for `Worst` or `Poor`, and else 0."""
    match = re.match(_GRADE, text, re.IGNORECASE)
    return 0 if not match else 1 if match["good"] else -1


def worth(text: str) -> int:
    """How good a place the heading names, as `3 points` or `Worst` do. Higher is better."""
    points = re.match(r"(\d{1,9}) ?(points?|pts?|stars?)\b", text, re.IGNORECASE)
    return int(points[1]) if points else _PODIUM.get(Heading(text).words) or grade(text)


def stated_values(texts: Iterable[str], low: float, high: float) -> dict[str, str]:
    """`ranks`, `scores` or both, each with words such as `3 = best` that speak for it.

    Only the ends of the scale, `low` and `high`, tell: 2 is Good on scales of both kinds.
    """
    return {
        "ranks" if (int(match[1]) <= low) == bool(match["good"]) else "scores": match[0]
        for text in texts
        for match in _ANCHOR.finditer(text)
        if not low < int(match[1]) < high
    }

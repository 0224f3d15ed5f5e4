"""Draws rankings, and dresses them as real tables are dressed. All data here is invented.

`python tests/dressing.py 10000` prints how often the tables are read right without options.
"""

import csv
import io
import random
import re
import shlex
import sys
from collections import Counter, defaultdict
from statistics import median

import attrs

from inputs import read_as, spelled
from rankagg_core import Heading, InputError

# The package knows words of the first four languages, and none of the others.
_KEYS = ("voter", "item", "class", "count", "rank", "score", "place", "id", "date", "note", "age")
LANGUAGES = [
    dict(zip(_KEYS, words.split(","), strict=True))
    for words in (
        "voter,item,group,count,rank,score,Choice {},id,Timestamp,Comments,Age",
        "Judge,Model,Class,Frequency,Position,Rating,rank{},Response ID,Start Date,Why?,Year",
        "Teilnehmer,Produkt,Gruppe,Anzahl,Platz,Punkte,Wahl {},Nr,Zeitpunkt,Bemerkung,Alter",
        "juge,candidat,groupe,effectif,rang,note,Ordre [Classement {}],Clé,Horodatage,Avis,Âge",
        "vastaaja,kohde,ryhmä,määrä,sija,pisteet,valinta {},tunnus,aika,kommentti,ikä",
        "seçmen,aday,bölüm,adet,sıra,puan,{}. tercih,kimlik,tarih,yorum,yaş",
        "回答者,作品,部署,票数,順番,点数,第{}希望,番号,日時,感想,年齢",
    )
]
ITEMS = [
    names.split("|")
    for names in (
        "Oak|Elm|Fir|Ash|Yew|Birch|Pine|Larch",
        "Oak, Ada|Elm, Bo|Fir, Cy|Ash, Di|Yew, Ed|Pine, Flo|Lime, Gus|Box, Hal",
        "Café Nord|Señorío|Zürich Hall|Old Mill|The Loft|Harbour|Łąka|Ørsted",
        "net-7b|net-13b|lm 2.1|lm 3|tiny (ft)|big v2|mix8x7|base",
        "寿司|天ぷら|そば|うどん|餃子|丼|鍋|餅",
    )
]
PEOPLE = re.findall(
    r"\w+", "Ann Bob Cy Di Ed Flo Gus Hal Ida Jo Kim Lee Max Ned Oz Pat Quin Ro Sam Tam"
)
CLASSES = ["north", "south", "east"]
REMARKS = ["", "", "", "fine", "hard to choose, really", "see above", "no; not again"]
LAYOUTS = ("voters", "items", "orders", "packed", "lists", "long", "pairs")


@attrs.frozen
class Dressed:
    layout: str
    text: str
    options: dict
    means: dict
    """Each class's orders, as `spelled` gives them under `missing="ignore"`."""
    silent: bool
    """Whether only options can tell: an age or a count, under a word that the package lacks, stands
    among scores and looks just like them."""


def dress(seed):
    """One table, with the options that describe it and the rankings that it means."""
    rng = random.Random(seed)
    layout, words = rng.choice(LAYOUTS), rng.choice(LANGUAGES)
    items = rng.sample(rng.choice(ITEMS), rng.randint(3, 8))
    header = layout in ("voters", "items", "lists") or rng.random() < 0.8
    voters = rng.sample(PEOPLE, rng.randint(3, 20 if layout in ("voters", "orders") else 8))
    if rng.random() < 0.3:
        voters = [f"v{k + 1}" for k in range(len(voters))]
    ties = layout in ("voters", "items", "long", "packed") and rng.random() < 0.3
    short = rng.random() < 0.4
    orders = [_draw(rng, items, ties, short and k > 0) for k in range(len(voters))]
    table = _Table(rng, words, header)
    if layout in ("items", "lists"):
        votes = [("all", order, 1) for order in orders]
    else:
        classed, counted = rng.random() < 0.5, layout in ("voters", "orders") and rng.random() < 0.2
        if counted:  # A tally has each ranking once, and names no voters.
            orders, voters = list({str(order): order for order in orders}.values()), None
        votes = [
            (rng.choice(CLASSES) if classed else "all", order, rng.randint(2, 40) if counted else 1)
            for order in orders
        ]
    votes = _BUILDERS[layout](table, items, voters, votes) or votes
    means = defaultdict(list)
    for name, order, count in votes:
        means[name] += [" > ".join(" = ".join(sorted(tie)) for tie in order)] * count
    means = {name: sorted(own) for name, own in means.items()}
    return Dressed(layout, table.text(), table.options(), means, table.is_silent())


def _draw(rng, items, ties, short):
    order = sorted(items, key=lambda item: items.index(item) + rng.gauss(0, 4))
    groups = []
    for item in order[: rng.randint(2, len(items))] if short and rng.random() < 0.5 else order:
        if len(groups) > 1 and ties and rng.random() < 0.25:
            groups[-1].append(item)
        else:
            groups.append([item])
    return groups


class _Table:
    """Columns, each with a heading, its cells, and the option that names it."""

    def __init__(self, rng, words, header):
        self.rng, self.words, self.header = rng, words, header
        self.columns, self.settings = [], {}
        self.separator = rng.choice(",,;\t")
        self.blank = rng.choice(["", "", "NA", "-"])

    def add(self, heading, cells, option=None, first=False):
        column = (heading, list(map(str, cells)), option)
        self.columns.insert(0 if first else len(self.columns), column)

    def numbers(self, orders, items):
        """Rankings × items: ranks or scores, as text."""
        rng = self.rng
        self.settings["values"] = kind = rng.choice(["ranks", "scores"])
        scale, unit = rng.choice([(100, 1), (100, 0.1), (1000, 0.001), (10, 1)])
        rows = []
        for order in orders:
            scores = sorted(rng.sample(range(1, scale + 1), len(order)), reverse=True)
            found = {}
            for tie, score in zip(order, scores, strict=True):
                value = len(found) + 1 if kind == "ranks" else f"{score * unit:.4g}"
                found |= dict.fromkeys(tie, str(value))
            rows.append([found.get(item, self.blank) for item in items])
        if self.separator == ";":
            return [[cell.replace(".", ",") for cell in row] for row in rows]
        return rows

    def about(self, voters, votes):
        """The columns that say who cast each row, and when."""
        rng, words, size = self.rng, self.words, len(votes)
        if any(count > 1 for _, _, count in votes):
            self.add(words["count"], [c for _, _, c in votes], "count_column", rng.random() < 0.5)
        if any(name != "all" for name, _, _ in votes):
            self.add(words["class"], [name for name, _, _ in votes], "classes", first=True)
        if voters:
            self.add(words["voter"], voters, "voter_column", first=True)
        if not (voters and self.header):
            return
        facts = {
            "age": {voter: rng.randint(2001, 2024) for voter in voters}
            if words["age"] == "Year"
            else {voter: rng.randint(18, 80) for voter in voters},
            "date": {
                v: f"2024-03-{rng.randint(10, 28)} 10:{rng.randint(10, 59)}:00" for v in voters
            },
        }
        for key, known in facts.items():
            if rng.random() < 0.3:
                self.add(
                    words[key], map(known.get, voters), first=key == "date" or rng.random() < 0.5
                )
        self.bookkeeping(size)

    def bookkeeping(self, size):
        rng = self.rng
        if rng.random() < 0.3:
            self.add(
                self.words["note"] + "…" * (self.words["note"] == "note"),
                rng.choices(REMARKS, k=size),
            )
        if rng.random() < 0.4:
            ids = (
                range(1, size + 1) if rng.random() < 0.5 else rng.sample(range(10**4, 10**6), size)
            )
            self.add(self.words["id"], ids, first=True)

    def is_silent(self):
        if (self.settings["layout"], self.settings.get("values")) != ("voters", "scores"):
            return False
        cells = [c for _, own, option in self.columns if option == "use_column" for c in own]
        scores = [float(cell.replace(",", ".")) for cell in cells if cell != self.blank]
        return all(score.is_integer() for score in scores) and any(
            median(map(int, own)) <= 2 * max(scores)
            for name, own, _ in self.columns
            if name in (self.words["age"], self.words["count"]) and not Heading(name).hint
        )

    def text(self):
        headings, cells, _ = zip(*self.columns, strict=True)
        rows = [headings] * self.header + list(zip(*cells, strict=True))
        csv.writer(stream := io.StringIO(), delimiter=self.separator).writerows(rows)
        return stream.getvalue()

    def options(self):
        options = {"header": self.header, **self.settings}
        for number, (heading, _, option) in enumerate(self.columns, 1):
            name = heading if self.header else f"#{number}"
            if option == "classes":
                options[option] = f"column:{name}"
            elif option:
                options.setdefault(option, []).append(name)
        return options


def _voters(table, items, voters, votes):
    rows = table.numbers([order for _, order, _ in votes], items)
    for item, cells in zip(items, zip(*rows, strict=True), strict=True):
        table.add(item, cells, "use_column")
    table.about(voters, votes)
    table.settings["layout"] = "voters"


def _items(table, items, voters, votes):
    table.add(table.words["item"], items, "item_column")
    for voter, cells in zip(voters, table.numbers([o for _, o, _ in votes], items), strict=True):
        table.add(voter, cells, "use_column")
    table.bookkeeping(len(items))
    table.settings["layout"] = "items"


def _places(table, items, orders):
    blank = table.rng.choice(["", "", "undervote"])
    return [[tie[0] for tie in order] + [blank] * (len(items) - len(order)) for order in orders]


def _orders(table, items, voters, votes):
    rows = _places(table, items, [order for _, order, _ in votes])
    for place, cells in enumerate(zip(*rows, strict=True), 1):
        table.add(table.words["place"].format(place), cells, "use_column")
    table.about(voters, votes)
    table.settings["layout"] = "orders"


def _packed(table, items, voters, votes):
    cells = [" > ".join(map(" = ".join, order)) for _, order, _ in votes]
    table.add(table.words["rank"], cells, "use_column")
    table.about(voters, votes)
    table.settings["layout"] = "orders"


def _lists(table, items, voters, votes):
    if table.rng.random() < 0.5:
        table.add(table.words["rank"], range(1, len(items) + 1), "value_column")
    for voter, cells in zip(voters, _places(table, items, [o for _, o, _ in votes]), strict=True):
        table.add(voter, cells, "item_column")
    table.settings["layout"] = "lists"


def _long(table, items, voters, votes):
    numbers = table.numbers([order for _, order, _ in votes], items)
    rows = [
        (voter, vote, item, cell)
        for voter, vote, cells in zip(voters, votes, numbers, strict=True)
        for item, cell in zip(items, cells, strict=True)
        if cell != table.blank
    ]
    if table.rng.random() < 0.5:
        table.rng.shuffle(rows)
    own_voters, own_votes, own_items, cells = zip(*rows, strict=True)
    table.add(table.words["item"], own_items, "item_column")
    table.add(table.words[table.settings["values"][:-1]], cells, "value_column")
    table.about(own_voters, own_votes)
    if table.rng.random() < 0.3:
        table.rng.shuffle(table.columns)
    table.settings["layout"] = "long"


def _pairs(table, items, voters, votes):
    rng, rows = table.rng, []
    style = rng.choice(
        ["winner first", "winner's name", "side", "goals"][: 4 if table.header else 2]
    )
    for name, _, _ in votes * 3:
        first, second = rng.sample(items, 2)
        goals = [rng.randint(0, 4), rng.randint(0, 4)] if style != "winner first" else [1, 0]
        order = [[first], [second]][:: 1 if goals[0] > goals[1] else -1]
        rows.append(
            ((name, [[first, second]] if goals[0] == goals[1] else order, 1), first, second, *goals)
        )
    votes, firsts, seconds, *goals = zip(*rows, strict=True)
    english = table.words in LANGUAGES[:2]
    sides = [f"{table.words['item']}_{side}" for side in "ab"]
    if style == "winner first":
        sides = ["winner", "loser"] if english else ["voittaja", "häviäjä"]
    for side, cells in zip(sides, (firsts, seconds), strict=True):
        table.add(side, cells, "item_column")
    if style == "goals":
        table.settings["values"] = "scores"
        for side, cells in zip("ab", goals, strict=True):
            table.add(f"{table.words['score']}_{side}", cells, "value_column")
    elif style != "winner first":
        pairs = (
            zip(firsts, seconds, strict=True) if style == "winner's name" else [sides] * len(rows)
        )
        cells = ["tie" if a == b else pair[a < b] for pair, a, b in zip(pairs, *goals, strict=True)]
        table.add("winner" if english else "tulos", cells, "value_column")
    table.about(None, votes)
    table.settings["layout"] = "pairs"
    return votes


_BUILDERS = dict(
    zip(LAYOUTS, (_voters, _items, _orders, _packed, _lists, _long, _pairs), strict=True)
)


def as_keywords(arguments):
    """Command-line arguments as the keywords of `read`."""
    options = {}
    for flag, value in zip(arguments[::2], arguments[1::2], strict=True):
        key = flag.removeprefix("--").replace("-", "_")
        if key.endswith(("_column", "_better")) or key in ("where", "unranked"):
            options.setdefault(key, []).append(value)
        else:
            options[key] = value
    return options


def offers(message):
    """The lists of arguments that an error offers."""
    lines = [line.strip() for line in message.splitlines()[1:]]
    return [shlex.split(line, comments=True) for line in lines if line.startswith("--")]


def pooled(means):
    return {"all": sorted(order for orders in means.values() for order in orders)}


def outcome(dressed):
    """`right`, `asks`, `wrong`, or `asks amiss` if no offered options give the rankings.

    Classes may be absent where nothing but an option could ask for them.
    """

    def is_right(options):
        found = spelled(read_as(dressed.text, missing="ignore", **options))
        return found in (dressed.means, pooled(dressed.means))

    try:
        return "right" if is_right({}) else "wrong"
    except InputError as error:
        message = str(error)
    for arguments in offers(message):
        try:
            if "--split" not in arguments and is_right(as_keywords(arguments)):
                return "asks"
        except InputError:
            continue
    return "asks amiss"


if __name__ == "__main__":
    tally = defaultdict(Counter)
    for seed in range(int(sys.argv[2]) if sys.argv[2:] else 0, int(sys.argv[1])):
        case = dress(seed)
        exact = spelled(read_as(case.text, missing="ignore", **case.options)) == case.means
        found = [outcome(case), "exact with options"][: 1 + exact]
        for key in ["silent"] if case.silent else [case.layout, "all others"]:
            tally[key].update(found)
    sys.stdout.writelines(
        f"{key:12}{dict(sorted(counts.items()))}\n" for key, counts in sorted(tally.items())
    )

import pytest

from inputs import notes, read_as, refusal, spelled


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("critics: a > b = c > d", {"critics": ["a > b = c > d"]}),
        ("x:a>b=c # why: so\n\n# more\n X : c ≻ b -> a", {"x": ["a > b = c", "c > b > a"]}),
        ("C# > Team #1 > it's #2 #really", {"all": ["C# > Team #1 > it's #2"]}),
        (
            "http://a.example > 10:30\n10:30 > http://a.example",
            {"all": ["10:30 > http://a.example", "http://a.example > 10:30"]},
        ),
        ("Alien: 2 > Up\nUp > Alien: 2", {"all": ["Alien: 2 > Up", "Up > Alien: 2"]}),
        ('"x: y": "a > b" > "\\"c\\""', {"x: y": ['a > b > "c"']}),
        ("Smith, J > Lee, K\nLee, K", {"all": ["Lee, K > Smith, J", "Smith, J > Lee, K"]}),
        ("a = b\nb = a", {"all": ["a = b"] * 2}),
        ("x: a\ny: a", {"x": ["a"], "y": ["a"]}),
        ("Old Mill\nThe Loft\nNA", {"all": ["Old Mill > The Loft > NA"]}),
        ("1. b\n2. a", {"all": ["b > a"]}),
        ("x://a/?q=1 > b.c?d=e = f", {"all": ["x://a/?q=1 > b.c?d=e = f"]}),
        ("a", {"all": ["a"]}),
    ],
)
def test_typed_rankings(content, expected):
    assert spelled(read_as(content, "v.txt")) == expected


@pytest.mark.parametrize(
    ("line", "part"),
    [
        ("a > b >", "missing"),
        ("a >> b", "missing"),
        ("critics:", "missing"),
        ("a > #ff0000", "# starts a comment"),
        ("a < b", "best item first"),
        ('a > "b', "quote"),
        ('a > "b\\q"', "backslash"),
        ("a > b > a", "twice"),
        ("Votes of May", "# before a title"),
        ("a, b", "Put > between items"),
    ],
)
def test_a_faulty_line_is_named(line, part):
    message = refusal(f"a > b\n{line}\nb > a", "v.txt")
    assert message.startswith("v.txt, line 2")
    assert part in message


def test_a_class_on_some_lines_only():
    assert "line 2: this ranking has no class" in refusal("x: a > b\nb > a", "v.txt")


def test_a_class_without_its_colon_is_refused_even_if_pooled():
    message = refusal("x: a > b\nx b > a", "v.txt", classes="pooled")
    assert "line 2: 'x' is a class elsewhere" in message


def test_numbered_lists_under_names():
    assert "line 1: this line breaks" in refusal("Ann\n1. a\n2. b\nBob\n1. b\n2. a", "v.txt")


def test_a_list_with_a_repeat():
    assert "line 3" in refusal("a\nb\na", "v.txt")


@pytest.mark.parametrize("content", ["x: a, b, c\ny: c, b, a", "x: a b c\ny: c b a"])
def test_classes_before_lists_with_no_signs(content):
    assert "line 1: this is no ranking. Put >" in refusal(content, "v.txt")


def test_numbers_before_colons_are_said_not_to_be_counts():
    profile = read_as(content := "3: a x > b\n2: b > a x", "v.txt")
    assert profile.class_names == ("3", "2")
    assert "not counts; --format abif" in notes(profile)
    assert read_as(content, "v.txt", format="abif").counts.tolist() in ([3, 2], [2, 3])


@pytest.mark.parametrize("line", ["{} > {} * 9", "{} > {}^2*9", "9 {} > {}", "9x {} > {}"])
def test_a_count_is_never_taken_for_part_of_a_label(line):
    message = refusal(f"{line.format(*'ab')}\n{line.format(*'ba')}", "v.txt")
    assert "line 1: " in message
    assert "--format cvotes" in message


@pytest.mark.parametrize(
    "content",
    [
        "7 Up > b\nb > Up",
        "9 a > a\na > b",
        "9 a > b\nb > 9 a > a",
        '"9 a" > b\nb > a',
        "2 * 3 > 1 * 6\n5 * 1 > 2 * 3",
    ],
)
def test_labels_that_only_look_counted(content):
    assert len(read_as(content, "v.txt").items) == 3

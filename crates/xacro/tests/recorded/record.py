"""Records what ROS's xacro makes of seeded random expressions, for `all/expressions.rs`.

pip install xacro pyyaml
python record.py COUNT SEED > expressions.tsv

Each line is an expression and its value as text, or `!` if xacro refuses it.
"""

import random
import sys
import warnings
from pathlib import Path
from xml.sax.saxutils import quoteattr

import xacro  # type: ignore[import-not-found, import-untyped, unused-ignore]

# A capital letter between angle brackets stands for another expression: a number, a whole
# number, a truth value, a string, a list or any of these. Operands get no brackets of their
# own, so that precedence is tested too.
LEAVES = {
    "N": "0.0;0.1;0.5;2.5;-1.5;2.675;1e-5;1e16;3.;.25;1_0.5;pi;e;half;1;2;7;-3;data.exp",
    "I": "0;1;2;3;-1;-2;-7;10;0x1f;True;three;data.octal;data['row'][1]",
    "B": "True;False;yes;data.off;data.on;None",
    "S": "'';'a';'arm_1';' 1 2.5  3';'-12';'1e3';'A,b,,c';\"it's\";word;data.text",
    "L": "[];[1, 2, 3];[0.5, -1];['b', 'a'];data.row;list(range(4));'1 2'.split()",
}
RULES = {
    "N": "<N> + <N>;<N> - <N>;<N> * <N>;<N> / <N>;<N> // <N>;<N> % <N>;<N> ** <I>;-<N>;"
    "(<N>);<I>;<N> if <B> else <N>;float(<S>);round(<N>, <I>);min(<N>, <N>);max(<L>);"
    "radians(<N>);degrees(<N>);math.fabs(<N>);sqrt(<N>);fmod(<N>, <N>);<L>[<I>];"
    "python.abs(<N>);(lambda x: x * <N>)(<N>);dict(a=<N>, b=<A>)['a'];copysign(<N>, <N>)",
    "I": "<I> + <I>;<I> * <I>;<I> // <I>;<I> % <I>;(<I>) ** 2;-<I>;(<I>);int(<N>);int(<S>);"
    "round(<N>);floor(<N>);ceil(<N>);len(<L>);len(<S>);<S>.find(<S>);<I> & <I>;<I> | <I>;"
    "<S>.count(<S>);<L>.index(<I>);python.sum(x * <I> for x in range(<I>))",
    "B": "<N> < <N>;<N> <= <N> < <N>;<A> == <A>;<A> != <A>;<S> in <S>;<A> not in <L>;"
    "not <A>;<A> and <A>;<A> or <A>;(<B>);bool(<A>);<S>.startswith(<S>);<S> > <S>;"
    "<L> >= <L>;(<A>) is None;python.any(<L>);<S> in data;python.isinstance(<A>, int)",
    "S": "<S> + <S>;<S> * <I>;str(<A>);(<S>);<S>[<I>];<S>[<I>:<I>];<S>[::<I>];<S>.upper();"
    "<S>.strip();<S>.lstrip(<S>);<S>.replace(<S>, <S>);<S>.join(map(str, <L>));"
    "'%s_%02d' % (<A>, <N>);'%6.2f' % <N>;<S> if <B> else <S>;<S>.zfill(<I>);"
    "<S>.capitalize();python.repr(<A>)",
    "L": "<L> + <L>;<L> * <I>;[<A>, <A>];<S>.split();<S>.split(<S>);<L>[<I>:];"
    "<L>[<I>:<I>:<I>];sorted(<L>);[x * 2 for x in <L> if x != <A>];(<A>, <A>);"
    "list(range(<I>, <I>, <I>));list(python.zip(<L>, <S>));python.divmod(<N>, <N>);"
    "[[k, v] for k, v in dict(a=<A>, b=<I>).items()];xacro.tokenize(<S>)",
}


def generated(kind: str, depth: int, chance: random.Random) -> str:
    kind = chance.choice("NNIBSL") if kind == "A" else kind
    is_leaf = depth == 0 or chance.random() < 0.15
    text = chance.choice((LEAVES if is_leaf else RULES)[kind].split(";"))
    for hole in "NIBSLA":
        while f"<{hole}>" in text:
            text = text.replace(f"<{hole}>", generated(hole, depth - 1, chance), 1)
    return text


def expanded(expression: str) -> str:
    folder = Path(__file__).resolve().parent
    name = quoteattr("[${" + expression + "}]")
    text = (folder / "frame.xacro").read_text().replace('"EXPRESSION"', name)
    document = xacro.parse(text)
    xacro.init_stacks(str(folder / "frame.xacro"))
    try:
        xacro.process_doc(document)
    except xacro.XacroException:
        return "!"
    return str(document.getElementsByTagName("joint")[0].getAttribute("name"))


def may_take_hours(expression: str) -> bool:
    """Whether a huge whole number could become a power or a count."""
    is_large = any(part in expression for part in ("**", "1e16", "1e-5"))
    is_made_whole = any(part in expression for part in ("int(", "round(", "floor(", "ceil("))
    return expression.count("**") > 1 or (is_large and is_made_whole)


def main(count: int, seed: int) -> None:
    warnings.simplefilter("ignore")
    chance = random.Random(seed)
    for _ in range(count):
        expression = generated("A", chance.randint(1, 3), chance)
        if not may_take_hours(expression):
            print(expression, expanded(expression), sep="\t")


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))

"""Seeded random macro programs that Dynare, or continuo, accepts.

Expressions come from a grammar whose symbols are types, so nearly every program is valid. A rule
that starts with `D ` or `C ` is for that dialect alone. The first rules of a symbol, up to a `None`,
are the ones that end a derivation.
"""

from __future__ import annotations

import functools
import random
import re

GRAMMAR: dict[str, list[str | None]] = {
    "digit": ["1", "2", "3", "4", "7", None],
    "literal": ["<digit>", "0", "<digit><digit>", "<digit>.<digit>", "0.<digit><digit>", ".5", "2.",
                "<digit>e<digit>", "<digit>.<digit>E-<digit><digit>", "<digit>e+1<digit>", "0.1",
                "123456789012345678", "999999999999999.9", None],
    "atom": ["<digit>", "<literal>", "x$", "y$", "<local>", None, "(<num>)", "(<num>)", "<call>",
             "<unary>(<num>)", "<unary>(<num>)", "<binary>(<num>, <num>)", "length(<any_list>)",
             "length(<str>)", "sum(<nums>)", "<normal>(<num>)", "<normal>(<num>, <num>, <digit>)",
             "K$[<small>]", "K$[1 + mod(length(<str>), 3)]", "D ((real)<bool_atom>)",
             'D ((real)"<literal>")', "D ((real)[<num>])", "D inf", "D NaN", "C abs(<num>)",
             "C real('<literal>')", "C max(K$ + <nums>)", "C min(<num>, <num>, <num>)",
             "C power(<atom>, <small>)", "C (<num>, <num>)[2]"],
    "unary": ["exp", "ln", "log", "log10", "sqrt", "sin", "cos", "tan", "acos", "atan", "erf", "erfc",
              "sign", "floor", "ceil", "trunc", "round", "round", "D cbrt", "D gamma", "D lgamma",
              "D EXP", "D Floor", None],
    "binary": ["mod", "mod", "min", "max", None],
    "normal": ["normpdf", "normcdf", None],
    "small": ["1", "2", "3", None],
    "factor": ["<atom>", None, "<atom>", "<atom>", "-<factor>", "D +<factor>", "<atom>^<small>",
               "<atom> ^ -<small>", "D <atom>^<atom>", "C <small>^<small>^<small>"],
    "num": ["<atom>", None, "<factor>", "<num> + <factor>", "<num> - <factor>", "<num>*<factor>",
            "<num> / <factor>", "<num>+<num>"],
    "bool_atom": ["true", "FALSE", "b$", "D True", None, "(<bool>)", "defined(<name>)",
                  "<is>(<any>)", "isempty(<any_list>)", "isempty(<str>)", "!<bool_atom>", "!<atom>",
                  "D ((bool)<atom>)", 'D ((bool)"<literal>")', 'D ((bool)"fAlse")', "C bool(<num>)"],
    "is": ["isreal", "isstring", "isboolean", "isarray", "istuple", "C isinteger", None],
    "order": ["<", "<=", ">", ">=", "==", "!=", None],
    "test": ["<bool_atom>", None, "<num> <order> <num>", "<num> <order> <num>", "<str> <order> <str>",
             "(<any>) == (<any>)", "<nums> != <nums>", "<num> in <nums>", "<str> in <strs>",
             "<num> in <tuple>", "<num> in <range>", "C <str> in <str>", "D <num> < <num> == <bool_atom>"],
    "bool": ["<test>", None, "<test>", "<bool> && <test>", "<bool> || <test>", "<num> && <test>",
             "false && nowhere", "<test> || <num>"],
    "word": ['"a"', '"de"', '""', '"fr it"', '"é"', '"a//b"', '"x_1"', '"}"', "C 'it'", None],
    "str": ["<word>", "s$", None, "<str> + <str>", "t$[<small>]", "t$[<range>]", "g$(<str>, <num>)",
            "D t$[<small>, <small>]", "D t$[5]", "D (string)(<any>)", "D (string)<digit>",
            "C string(<any>)", "W$[<small>]"],
    "range": ["1:<small>", "2:1", "<small>:3", None],
    "nums": ["X$", "K$", "[]", "[<atom>]", None, "[<num>, <num>, <num>]", "(<range>)", "(<nums>)",
             "<nums> + <nums>", "<nums> - <nums>", "[<num> for <loop> in <nums>]", "K$[1:3]",
             "[<num> for <loop> in <range> <if> <bool>]", "D (<nums> | <nums>)", "D (<nums> & <nums>)",
             "D [<loop> in <nums> when <bool>]", "D (<small>:-0.<digit>:0)", "D (0:0.<digit>:1.<digit>)",
             "D (-<digit>:<small>:<digit><digit>)", "D K$[3, 1:2]", "D ((array)<tuple>)", "D (1:20)",
             "[x$ * y$ for (x$, y$) in <pairs>]", "C range(<digit>, -2, -<small>)", "C K$[2:2]",
             "C [x$ + y$ for x$ in <range> for y$ in <range>]", "C [<num>,]"],
    "if": ["D when", "C if", None],
    "loop": ["x$", "y$", None],
    "strs": ["S$", "W$", "[<word>, <word>]", None, "<strs> + [<str>]", "<strs> - <strs>",
             "[s$ + <str> for s$ in <strs>]", "D (<strs> | <strs>)", "D (<strs> & <strs>)",
             "C [s$ for s$ in t$]"],
    "tuple": ["(1, 2)", None, "(<num>, <num>)", "(<num>,)", "D ()", "D ((tuple)(<nums>))"],
    "pairs": ["[(1, 2), (3, 4)]", None, "[(<num>, <num>)]", "D (K$ * (<range>))", "D (<range>)^2",
              "[(x$, <num>) for x$ in <range>]"],
    "any_list": ["<nums>", "<strs>", None, "<pairs>", "<tuple>", "[<any>, <any>]", "(<any>, <any>)",
                 "D <pairs> * (<strs>)"],
    "any": ["<num>", "<str>", None, "<bool>", "<any_list>", "<range>"],
    "name": ["x$", "f$", "maybe$", "nowhere", None],
    "as_string": ["D (string)n", "C string(n)", None],
}

PROLOGUE = """\
@#define x$ = <literal>
@#define y$ = <digit>
@#define b$ = <digit> > 2
@#define s$ = <word>
@#define t$ = "aébc"
@#define K$ = [<digit>, <literal>, -<digit>]
@#define X$ = [<literal>, <digit>]
@#define W$ = ["u", <word>, "w"]
@#define S$ = [<word>]
@#define g$(w, n) = w + "_" + <as_string>
"""

SIMPLE = ["v = @{<any>};", "a@{<num>}b @{ <str> } @ # @{<bool>}", "@{<num>}", "", "// @#define x$ = 0",
          "D @{<num> +\n <num>}", "@#define x$ = <num>", "  @# define y$=<num> // why",
          "@#define b$ = <bool>",
          "@#define maybe$ = 1", "D @#DEFINE maybe$", "D @#define y$ = <num> \\\\ // on\n - 1",
          "C @#define y$ = <num> \\\n - 1", "@#define X$ = X$ + [<num>]", "@#echo <any>",
          '@#include "part$.inc"', "C @#include part$.inc", 'D @#include "pa" + "rt$.inc"',
          "D @#echomacrovars(save) f$ X$ s$"]
# These could grow without bound in a loop.
OUTSIDE_LOOPS = ["@#define X$ = <nums>", "@#define s$ = <str>", "@#define S$ = <strs>",
                 "D @#echomacrovars(save)"]
CONDITIONS = ["@#if <bool>", "@#if <num>", "@#ifdef <name>", "@#ifndef <name>", "D @#IF(<bool>)"]
LOOPS = ["@#for <loop> in <range>", "@#for s$ in W$", "@#for (x$, y$) in <pairs>", "@#for x$ in K$",
         "D @#for <loop> in K$ when <bool>", "D @#for (x$, y$) in <pairs> when <bool>"]
SYMBOL = re.compile(r"<(\w+)>")


@functools.lru_cache(maxsize=None)
def usable(rules: tuple[str, ...], dialect: str) -> list[list[str]]:
    """The rules of that dialect, each as text and symbols by turns."""
    marked = [(rule[0], rule[2:]) if rule[:2] in ("D ", "C ") else ("", rule) for rule in rules]
    return [SYMBOL.split(rule) for mark, rule in marked if mark in ("", dialect[0].upper())]


@functools.lru_cache(maxsize=None)
def rules_of(symbol: str, is_last: bool, dialect: str) -> list[list[str]]:
    rules = GRAMMAR[symbol]
    return usable(tuple(filter(None, rules[:rules.index(None)] if is_last else rules)), dialect)


class Generator:
    """Every name ends with `tag`, so that programs with different tags can share one run."""

    def __init__(self, seed: int, dialect: str, tag: str) -> None:
        self.random = random.Random(seed)
        self.dialect = dialect
        self.tag = tag
        self.varying = {"local": [["x$"]], "call": [["y$"]]}

    def choose(self, rules: list[list[str]], depth: int) -> str:
        parts = rules[int(self.random.random() * len(rules))]
        text = parts[0]
        for i in range(1, len(parts), 2):
            inner = self.varying.get(parts[i]) or rules_of(parts[i], depth <= 0, self.dialect)
            text += self.choose(inner, depth - 1) + parts[i + 1]
        return text

    def derive(self, rules: list[str], depth: int = 4) -> str:
        return self.choose(usable(tuple(rules), self.dialect), depth)

    def function(self, name: str) -> str:
        """Now and then its parameters hide globals, which Dynare mixes up with the arguments."""
        parameters = ["x$", "y$"] if self.random.random() < 0.05 else ["p", "q"]
        if name == "f$" or parameters[0] == "x$":
            self.varying["local"] = [[parameter] for parameter in parameters]
        text = self.derive([f"@#define {name}({', '.join(parameters)}) = <num> + {parameters[1]}"])
        self.varying["local"] = [["x$"]]
        self.varying["call"].append(SYMBOL.split(f"{name}(<num>, <num>)"))
        return text

    def block(self, depth: int, in_loop: bool) -> list[str]:
        lines = []
        for _ in range(self.random.randint(1, 3 if depth else 10)):
            kind = self.random.random() if depth < 3 else 1
            if kind < 0.15:
                lines += [self.derive(CONDITIONS), *self.block(depth + 1, in_loop)]
                for branch in ("@#elseif <bool>", "@#else"):
                    if self.random.random() < 0.4:
                        lines += [self.derive([branch]), *self.block(depth + 1, in_loop)]
                lines.append("@#endif")
            elif kind < 0.27:
                lines += [self.derive(LOOPS, 2), *self.block(depth + 1, True), "@#endfor"]
            else:
                lines.append(self.derive(SIMPLE if in_loop else SIMPLE + OUTSIDE_LOOPS))
        return lines

    def files(self) -> dict[str, str]:
        """The first is the entry."""
        lines = [self.derive([PROLOGUE]), self.function("f$"), self.function("h$"), *self.block(0, False)]
        files = {"main$.mod": "\n".join(lines) + "\n",
                 "part$.inc": self.derive(["in @{<any>}\n@#define y$ = <num>"])}
        return {name.replace("$", self.tag): text.replace("$", self.tag) for name, text in files.items()}

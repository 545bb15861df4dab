"""Seeded random C programs without undefined behaviour, which mix all widths, arrays, loops and calls."""

import random

TYPES = [f"{sign}int{bits}_t" for sign in ("", "u") for bits in (8, 16, 32, 32, 64)]
CONSTANTS = [2**bits - less for bits in (0, 1, 2, 5, 7, 8, 16, 31, 32, 63) for less in (0, 1)] + [2**64 - 1]
LOCALS = 5


class Writer:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.functions = 0

    def place(self, depth: int) -> str:
        if self.random.random() < 0.7:
            return f"v{self.random.randrange(LOCALS)}"
        name = self.random.choice(["own", "given", *(f"array{i}" for i in range(len(TYPES)))])
        return f"{name}[{self.expression(depth - 1)} & 7]"

    def expression(self, depth: int) -> str:
        choose = self.random.choice
        if depth < 0:
            return f"v{self.random.randrange(LOCALS)}"
        if depth == 0 or self.random.random() < 0.15:
            constant = f"({choose(TYPES)}){choose(CONSTANTS)}ull"
            return self.place(depth) if self.random.random() < 0.75 else constant
        a, b, bits = self.expression(depth - 1), self.expression(depth - 1), choose([32, 32, 64])
        unsigned, either = f"(uint{bits}_t)", f"({choose(['', 'u'])}int{bits}_t)"
        return choose(
            [
                f"({choose(TYPES)})({unsigned}{a} {choose('+-*')} {unsigned}{b})",
                f"({either}({unsigned}{a} {choose('+-')} {unsigned}{b}))",
                f"({a} {choose('&|^')} {b})",
                f"({a} {choose(['<', '<=', '>', '>=', '==', '!=', '&&', '||'])} {b})",
                f"({unsigned}{a} << ({b} & {bits - 1}))",
                f"({either}{a} >> ({b} & {bits - 1}))",
                f"({either}{a} {choose('/%')} {either}(({b} | 4) & ~2))",
                f"({self.expression(depth - 1)} ? {a} : {b})",
            ]
        )

    def statement(self, depth: int) -> str:
        kind = self.random.randrange(8) if depth else 0
        if kind == 1:
            return f"if ({self.expression(2)}) {self.block(depth - 1)} else {self.block(depth - 1)}"
        if kind == 2:
            leave = f"if ({self.expression(1)} & 1) {self.random.choice(['break', 'continue'])};"
            head = f"for (int i = {self.expression(1)} & 3; i < 5; i++)"
            return f"{head} {{ v0 ^= i; {leave} {self.block(depth - 1)} }}"
        if kind == 3:
            cases = (f"case {i}: {self.statement(0)} {self.random.choice(['', 'break;'])}" for i in range(7))
            return f"switch ({self.expression(1)} & 7) {{ {' '.join(cases)} }}"
        if kind == 4 and self.functions:
            callee = self.random.randrange(self.functions)
            call = f"f{callee}({self.expression(1)}, {self.expression(1)}, own)"
            return f"v{self.random.randrange(LOCALS)} = {call};"
        if kind == 5:
            return f"if (({self.expression(1)} & 7) == 3) return {self.expression(1)};"
        return f"{self.place(1)} = {self.expression(3)};"

    def block(self, depth: int) -> str:
        return "{\n" + "\n".join(self.statement(depth) for _ in range(2)) + "\n}"

    def function(self) -> str:
        types = [self.random.choice(TYPES) for _ in range(LOCALS + 1)]
        text = f"static APART {types[LOCALS]} f{self.functions}"
        text += f"({types[0]} v0, {types[1]} v1, int32_t *given) {{\n"
        text += "int32_t own[8] = {5, -6, 7};\n"
        text += "".join(f"{types[i]} v{i} = given[{i}];\n" for i in range(2, LOCALS))
        text += self.block(2) + self.block(1) + "".join(f"note(v{i});" for i in range(LOCALS))
        self.functions += 1
        return text + f"return {self.expression(2)};\n}}\n"


def random_program(seed: int, functions: int = 6) -> str:
    writer = Writer(seed)
    text = '#include "check.h"\n'
    for i, name in enumerate(TYPES):
        values = ", ".join(f"{writer.random.getrandbits(64)}ull" for _ in range(8))
        text += f"static {name} array{i}[8] = {{{values}}};\n"
    text += "".join(writer.function() for _ in range(functions))
    text += "int main(void) {\nstatic int32_t given[8] = {1, -2, 300, 70000, -5};\n"
    for i in range(functions):
        text += f'for (int i = 0; i < 9; i++) note(f{i}(hash, array4[i & 7], given));\nreport("f{i}");\n'
    return text + "}\n"

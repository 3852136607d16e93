"""Writes the manual's C++ blocks as one program, to the file that the argument names.

The first block is a whole program. Each later one goes at the end of its `main`, in a scope of its
own.
"""

import sys
from pathlib import Path

from manual import ROOT, blocks

PAGE = ROOT / "docs/library.md"


def program():
    text = PAGE.read_text("utf-8")

    def located(block):
        line = text.count("\n", 0, text.index(block.code)) + 1
        return f'#line {line} "{PAGE.as_posix()}"\n{block.code}'

    whole, *later = map(located, blocks(PAGE, "cpp"))
    return whole.removesuffix("}\n") + "".join(f"{{\n{code}}}\n" for code in later) + "}\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(program(), "utf-8")

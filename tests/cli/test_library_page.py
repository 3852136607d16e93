"""The manual's C++ blocks, which the build has compiled from the page."""

import subprocess
from pathlib import Path

from library_page import PAGE
from manual import assert_shows, blocks, pages_with


def test_the_cpp_blocks_print_what_is_shown(fission):
    assert pages_with("cpp") == [PAGE]
    printed = subprocess.check_output([Path(fission.path).with_name("library_page")], text=True)
    assert_shows("".join(block.shown or "" for block in blocks(PAGE, "cpp")), printed)

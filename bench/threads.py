"""Two threads beside one, on the large cases of the cross-validated lasso.

From the root: build/python/bin/python bench/threads.py
"""

from lasso_cases import FAMILIES, SHAPES, run_fission, simulate


def main() -> None:
    for family in FAMILIES:
        for n, p in SHAPES[1:]:
            case = simulate(family, n, p, 0)
            one, two = (run_fission(case, threads).seconds for threads in (1, 2))
            print(
                f"{family} {n} by {p}: {one:.3g} s and {two:.3g} s, {one / two:.2f} times",
                flush=True,
            )


if __name__ == "__main__":
    main()

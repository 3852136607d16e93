"""What each way to thin overdispersed cells costs: the table in docs/thin.md."""

import warnings
from typing import Any

import numpy as np
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score
from sklearn.utils.extmath import randomized_svd

import datafission

CELLS, GENES, TYPES, SIZE, TRIALS = 900, 500, 6, 5, 10


def clusters(counts: Any) -> Any:
    values = np.log1p(500 * counts / counts.sum(axis=1, keepdims=True))
    left, sizes, _ = randomized_svd(values - values.mean(axis=0), 10, random_state=0)
    return KMeans(TYPES, n_init=5, random_state=0).fit_predict(left * sizes)


def trial(seed: int) -> dict[str, list[float]]:
    random = np.random.default_rng(seed)
    types = np.arange(CELLS) % TYPES
    markers = np.where(random.random((TYPES, GENES)) < 0.02, 6, 1)
    means = random.lognormal(0, 0.5, (CELLS, 1)) * (random.gamma(0.6, 1, GENES) * markers)[types]
    counts = random.negative_binomial(SIZE, SIZE / (SIZE + means))
    unsplit = clusters(counts)
    choices: dict[str, dict[str, Any]] = {
        "poisson": {},
        "negbin": {"rule": "negbin"},
        "negbin, true types": {"rule": "negbin", "groups": types},
        "negbin, unsplit clusters": {"rule": "negbin", "groups": unsplit},
    }
    scores = {}
    for name, options in choices.items():
        first, second = datafission.thin(counts, per="column", seed=seed, **options)
        a, b = first - means / 2, second - means / 2
        correlations = (a * b).sum(axis=0) / np.sqrt((a * a).sum(axis=0) * (b * b).sum(axis=0))
        strong = means.mean(axis=0) > 1
        marker = markers.max(axis=0) > 1
        scores[name] = [
            adjusted_rand_score(unsplit, clusters(first)),
            correlations[strong & marker].mean(),
            correlations[strong & ~marker].mean(),
        ]
    return scores


warnings.simplefilter("ignore", datafission.FissionWarning)
trials = [trial(seed) for seed in range(TRIALS)]
print("choice: agreement; correlation in markers; in other genes (standard errors)")
for choice in trials[0]:
    table = np.array([one[choice] for one in trials])
    errors = table.std(axis=0, ddof=1) / np.sqrt(TRIALS)
    cells = (f"{mean:.3f} ({error:.3f})" for mean, error in zip(table.mean(0), errors, strict=True))
    print(f"{choice}: {'; '.join(cells)}")

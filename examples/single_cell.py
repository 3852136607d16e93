"""Chooses a number of clusters by fitting one fold of the counts and scoring on the other."""

import anndata
import numpy as np
from scipy import sparse
from sklearn.cluster import KMeans

import datafission

# Made-up counts: 600 cells of 4 types, and 200 genes.
random = np.random.default_rng(0)
profiles = random.gamma(1, 1, (4, 200))
cells = anndata.AnnData(sparse.csr_matrix(random.poisson(profiles[np.arange(600) % 4])))

print(datafission.thin(cells, seed=1))
training, held_out = cells.layers["fold1"].toarray(), cells.layers["fold2"]

losses = {}
for count in range(1, 9):
    labels = KMeans(count, n_init=5, random_state=0).fit_predict(np.log1p(training))
    # Half a count for each cluster keeps a gene's mean above 0.
    means = [(training[labels == k].sum(0) + 0.5) / np.sum(labels == k) for k in range(count)]
    losses[count] = datafission.held_out_loss(held_out, np.array(means)[labels])
    print(f"{count} clusters: held-out loss {losses[count]:.4f}")
print(f"The best number is {min(losses, key=losses.__getitem__)}.")

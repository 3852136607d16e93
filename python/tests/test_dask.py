import os
import signal
import threading
import time

import anndata
import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster
from scipy import sparse

import datafission as df

COUNTS = np.random.default_rng(0).poisson(2, (61, 23))


@pytest.fixture(scope="module")
def client():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with (
        LocalCluster(processes=True, **options) as cluster,
        Client(cluster, set_as_default=False) as made,
    ):
        yield made


def dense(values):
    return values.toarray() if sparse.issparse(values) else values


@pytest.mark.parametrize("chunks", [(61, 23), (7, 5), ((1, 0, 60), (22, 1))])
@pytest.mark.parametrize("kind", [np.asarray, sparse.csr_matrix, sparse.csc_array])
def test_any_chunking_gives_the_result_in_memory(chunks, kind):
    options = {"size": np.arange(1, 24), "per": "column", "shares": [0.2, 0.3, 0.5], "seed": 1}
    folds = df.thin(da.from_array(COUNTS, chunks).map_blocks(kind), "negbin", **options)
    for fold, expected in zip(folds, df.thin(COUNTS, "negbin", **options), strict=True):
        assert type(fold.blocks[0, 0].compute()) is type(kind(COUNTS))
        assert np.array_equal(dense(fold.compute()), expected)


def test_real_numbers_and_whole_rows():
    for rule, options in [
        ("gaussian", {"sigma": 2}),
        ("multinomial", {"categories": 23, "trials": COUNTS.sum(1), "per": "row", "folds": 2}),
    ]:
        counts = COUNTS.copy()
        if rule == "multinomial":
            counts[:, 0] += counts.sum(1) % 2
            options["trials"] = counts.sum(1)
        lazy = df.thin(da.from_array(counts, 9), rule, seed=1, **options)
        assert np.array_equal(lazy[1].compute(), df.thin(counts, rule, seed=1, **options)[1])


def test_thinning_is_lazy_and_settles_its_seed_at_once():
    bad = COUNTS.copy()
    bad[40, 20] = -1
    folds = df.thin(da.from_array(bad, 10))
    assert np.array_equal((folds[0][:40].compute() + folds[1][:40].compute()), COUNTS[:40])
    with pytest.raises(df.DataError, match=r"counts\[40, 20\]"):
        folds[0].compute()


def test_an_anndata_of_dask_blocks():
    lazy = anndata.AnnData(da.from_array(COUNTS, (10, 23)).map_blocks(sparse.csr_matrix))
    df.thin(lazy, seed=2)
    assert np.array_equal(
        dense(lazy.layers["fold1"].compute()), df.thin(anndata.AnnData(COUNTS), seed=2)[0]
    )


def kill_a_worker_once_it_holds_results(client):
    """Returns the list that will hold the process killed, and the thread that kills it."""
    client.wait_for_workers(2)
    processes = client.run(os.getpid)
    killed = []

    def watch():
        for _ in range(12_000):
            holders = [worker for worker, keys in client.has_what().items() if len(keys) > 1]
            if holders:
                os.kill(processes[holders[0]], signal.SIGKILL)
                return killed.append(processes[holders[0]])
            time.sleep(0.005)

    thread = threading.Thread(target=watch)
    thread.start()
    return killed, thread


def test_thinning_survives_a_killed_worker(client):
    def slowly(block):
        time.sleep(0.05)
        return sparse.csr_matrix(block)

    blocks = da.from_array(COUNTS, (2, 12)).map_blocks(
        slowly, meta=sparse.csr_matrix((0, 0), dtype=int)
    )
    killed, thread = kill_a_worker_once_it_holds_results(client)
    folds = client.gather(client.compute(list(df.thin(blocks, seed=3))))
    assert killed
    thread.join()
    assert np.array_equal([dense(fold) for fold in folds], df.thin(COUNTS, seed=3))


def test_a_study_survives_a_killed_worker(client):
    options = {"gamma": 4, "trials": 300, "seed": 3}
    while any(client.has_what().values()):
        time.sleep(0.01)
    killed, thread = kill_a_worker_once_it_holds_results(client)
    spread = df.simulate("linear-leverage", client=client, **options)
    assert killed
    thread.join()
    assert spread.to_dict() == df.simulate("linear-leverage", **options).to_dict()

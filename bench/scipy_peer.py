"""SciPy as a peer: answers one JSON request for each line of standard input."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from scipy import linalg
from scipy.linalg import lapack

Array = np.ndarray


def dsytrf(a: Array, _: Array) -> object:
    return lapack.dsytrf(a, lower=1, lwork=int(lapack.dsytrf_lwork(len(a), lower=1)[0]))


def dgejsv(a: Array, _: Array) -> object:
    """With JOBA = 'F' and JOBR = 'N', which graded matrices need, and room for blocked code."""
    return lapack.dgejsv(a, joba=2, jobr=0, lwork=4 * a.size + 200 * len(a))


# Each is SciPy's default call, but for eigh: its divide-and-conquer driver is the faster one.
TIMED: dict[str, Callable[[Array, Array], object]] = {
    "matmul": lambda a, _: a @ a,
    "solve": linalg.solve,
    "qr": lambda a, _: linalg.qr(a),
    "svd": lambda a, _: linalg.svd(a),
    "eigh": lambda a, _: linalg.eigh(a, driver="evd"),
    "dgejsv": dgejsv,
    "dsytrf": dsytrf,
}

ANSWERS: dict[str, Callable[[Array, Array], Array]] = {
    "svd": lambda a, _: linalg.svd(a)[1],
    "eigh": lambda a, _: linalg.eigh(a, driver="evd")[0],
    "solve": lambda a, b: lapack.dgesv(a, b)[2],
    "lstsq": lambda a, b: linalg.lstsq(a, b)[0],
}


def serve(request: dict[str, Any]) -> object:
    if "operation" not in request:
        return scipy.__version__
    a = np.fromfile(request["path"]).reshape(request["shape"], order="F")
    if "repeats" not in request:
        return ANSWERS[request["operation"]](a, np.array(request.get("b", []))).tolist()
    operation, b = TIMED[request["operation"]], np.ones(len(a))
    start = time.perf_counter()
    for _ in range(request["repeats"]):
        operation(a, b)
    return (time.perf_counter() - start) / request["repeats"]


for line in sys.stdin:
    print(json.dumps(serve(json.loads(line))), flush=True)

"""Matrix algebra and least squares."""

import numpy as np
from numpy.typing import NDArray

from structrel.workbook.builtins.declaration import builtin
from structrel.workbook.engine.arrays import Array, check_size
from structrel.workbook.engine.signals import NA, NUM, REF, VALUE, Failure, Uncalculable, require
from structrel.workbook.engine.values import checked, finite
from structrel.workbook.model import Scalar

Matrix = NDArray[np.float64]

_WORST_CONDITION = 1e13
"""Beyond this, the digits of an inverse are rounding noise, and Excel's noise would be another."""


def _matrix(array: Array) -> Matrix:
    require(all([type(checked(value)) is float for value, _ in array.counted()]), VALUE)  # noqa: C419 (errors first)
    return np.array(array.rows, dtype=float)


def _square(array: Array) -> Matrix:
    require(array.height == array.width, VALUE)
    return _matrix(array)


def _array(matrix: NDArray[np.floating]) -> Array:
    require(np.isfinite(matrix).all())
    return Array([[finite(value) for value in row] for row in matrix.tolist()])


@builtin("MMULT")
def product(left: Array, right: Array) -> Array:
    first, second = _matrix(left), _matrix(right)
    require(left.width == right.height, VALUE)
    check_size(left.height, right.width)
    with np.errstate(all="ignore"):  # Term by term, without the fused steps of BLAS, so that zeros cancel as in Excel.
        result = np.zeros((left.height, right.width))
        for column, row in zip(first.T, second, strict=True):
            result += np.outer(column, row)
    return _array(result)


@builtin("MINVERSE")
def inverse(array: Array) -> Array:
    matrix = _square(array)
    with np.errstate(all="ignore"):
        try:
            inverted = np.linalg.inv(matrix)
        except np.linalg.LinAlgError:
            raise Failure(NUM) from None
        condition = np.abs(np.linalg.eigvals(np.nan_to_num(np.abs(inverted) @ np.abs(matrix)))).max()  # Free of units.
    if condition > _WORST_CONDITION:
        raise Uncalculable("the matrix of its MINVERSE is singular but for rounding")
    return _array(inverted)


@builtin("MDETERM")
def determinant(array: Array) -> float:
    from scipy.linalg import det

    return float(det(_square(array)))


@builtin("MUNIT")
def identity(size: int) -> Array:
    require(size >= 1, VALUE)
    check_size(size, size)
    return _array(np.eye(size))


class _Regression:
    """Least squares of y on the columns of x, and on a constant."""

    def __init__(self, known_y: Array, known_x: Array | None, constant: bool | None, logarithmic: bool) -> None:
        y = _matrix(known_y)
        require(not logarithmic or (y > 0).all())
        self.given_x = _matrix(known_x) if known_x else np.arange(1.0, y.size + 1).reshape(y.shape)
        self.single, self.across = self.given_x.shape == y.shape, y.shape[1] > 1
        self.y = np.log(y.ravel()) if logarithmic else y.ravel()
        self.constant = constant is not False
        require(self.single or min(y.shape) == 1, REF)
        design = self.design(self.given_x)
        require(len(design) == y.size, REF)
        scale = np.linalg.norm(design, axis=0)
        if not scale.all() or len(design) < design.shape[1] or np.linalg.cond(design / scale) > _WORST_CONDITION:
            raise Uncalculable("its regression has columns that depend on one another")
        self.solver = np.linalg.pinv(design / scale) / scale[:, None]
        self.coefficients = self.solver @ self.y
        self.residuals = self.y - design @ self.coefficients

    def design(self, x: Matrix) -> Matrix:
        """A row for each point: the last variable first, as LINEST lists them, and then the constant."""
        points = (x.reshape(-1, 1) if self.single else x.T if self.across else x)[:, ::-1]
        return np.column_stack([points, np.ones(len(points))]) if self.constant else points

    def predict(self, new_x: Array | None) -> Matrix:
        x = _matrix(new_x) if new_x else self.given_x
        design = self.design(x)
        require(design.shape[1] == len(self.coefficients), REF)
        predicted: Matrix = design @ self.coefficients
        return predicted.reshape(x.shape if self.single else (1, -1) if self.across else (-1, 1))

    def table(self, statistics: bool, logarithmic: bool) -> Array:
        coefficients = np.append(self.coefficients, [] if self.constant else [0.0])
        rows: list[list[Scalar]] = [(np.exp(coefficients) if logarithmic else coefficients).tolist()]
        if not statistics:
            return Array(rows)
        freedom, unexplained = len(self.y) - len(self.coefficients), float(self.residuals @ self.residuals)
        whole = float(((self.y - self.y.mean() * self.constant) ** 2).sum())
        if not freedom or unexplained < 1e-20 * whole or not whole:
            raise Uncalculable("its regression fits exactly, so that its statistics are rounding noise")
        variance, explained = unexplained / freedom, whole - unexplained
        rows += [
            np.sqrt(variance * (self.solver**2).sum(axis=1)).tolist(),
            [explained / whole, variance**0.5],
            [explained / (len(coefficients) - 1) / variance, float(freedom)],
            [explained, unexplained],
        ]
        return Array([[*row, *[NA] * (len(coefficients) - len(row))] for row in rows])


def _declare_regression(table_name: str, prediction_name: str, logarithmic: bool) -> None:
    @builtin(table_name)
    def table(y: Array, x: Array | None = None, constant: bool | None = None, statistics: bool = False) -> Array:
        return _Regression(y, x, constant, logarithmic).table(statistics, logarithmic)

    @builtin(prediction_name)
    def predict(y: Array, x: Array | None = None, new_x: Array | None = None, constant: bool | None = None) -> Array:
        predicted = _Regression(y, x, constant, logarithmic).predict(new_x)
        with np.errstate(over="ignore"):
            return _array(np.exp(predicted) if logarithmic else predicted)


_declare_regression("LINEST", "TREND", logarithmic=False)
_declare_regression("LOGEST", "GROWTH", logarithmic=True)

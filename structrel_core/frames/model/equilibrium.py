"""The equilibrium of the nodes, and the forces that satisfy it.

Each member has three *basic forces*: its axial force times the frame's unit of length, and its two end moments,
positive where they stretch the bottom fibre. All three are moments, and so are the equations.
"""

import numpy as np

from structrel_core.arrays import Flags, Floats
from structrel_core.errors import InputError
from structrel_core.frames.model.members import ABSENT, Members, Nodes

_SINGULAR = 1e-9


class Equilibrium:
    """Refuses a frame that cannot stand. The basic forces are split into a determinate set and the `redundant` rest."""

    def __init__(self, nodes: Nodes, members: Members, means: Floats) -> None:
        from scipy.linalg import qr

        self._nodes, self._members = nodes, members
        self.mean_points = np.column_stack([means[nodes.x], means[nodes.y]])
        chords = np.diff(self.mean_points[members.ends], axis=1)[:, 0]
        self.mean_lengths = np.hypot(*chords.T)
        for short in np.flatnonzero(self.mean_lengths <= _SINGULAR * self.mean_lengths.max()):
            raise InputError(f"member {members.names[short]} has no length. Check its From and To, and their X and Y.")
        self.mean_directions = chords / self.mean_lengths[:, None]
        self.unit = float(self.mean_lengths.mean())
        self.spinning = ~np.isin(np.arange(len(nodes.names)), members.ends[~members.hinged]) & ~nodes.held[:, 2]
        """The nodes where every member is hinged, whose rotation is no unknown."""
        free = ~nodes.held
        free[self.spinning, 2] = False
        self.free = np.flatnonzero(free)
        self.carried = np.column_stack([np.ones(len(chords), dtype=bool), ~members.hinged]).ravel()
        """The basic forces that no hinge releases."""
        self.mean_matrix = self.matrices(self.mean_lengths[None], self.mean_directions[None])[0]
        self._refuse_mechanisms()
        carried = np.flatnonzero(self.carried)
        if len(self.free):
            carried = carried[qr(self.mean_matrix[:, carried], mode="r", pivoting=True)[1]]
        self._determinate, self.redundant = carried[: len(self.free)], carried[len(self.free) :]
        self._mean_solutions = self._solutions(self.mean_matrix[None])
        self.locked = self._locked_members()

    def matrices(self, lengths: Floats, directions: Floats) -> Floats:
        """For each sample, the loads on the free displacements that the basic forces balance."""
        count, size = lengths.shape
        matrices = np.zeros((count, 3 * len(self._nodes.names), 3 * size))
        columns = 3 * np.arange(size)
        normals = directions[..., ::-1] * (-1, 1) * (self.unit / lengths)[..., None]
        for end, sign in enumerate((-1, 1)):
            rows = 3 * self._members.ends[:, end]
            matrices[:, rows + 2, columns + 1 + end] = sign
            for axis in range(2):
                matrices[:, rows + axis, columns] = sign * directions[..., axis]
                matrices[:, rows + axis, columns + 1] = sign * normals[..., axis]
                matrices[:, rows + axis, columns + 2] = -sign * normals[..., axis]
        return np.asarray(matrices[:, self.free] * self.carried)

    def solutions(self, matrices: Floats) -> tuple[Floats, Floats]:
        """The basic forces under each unit load with no redundant force, and under each unit redundant force."""
        if len(matrices) == 1 and np.array_equal(matrices[0], self.mean_matrix):
            return self._mean_solutions
        return self._solutions(matrices)

    def displacements(self, deformations: Floats) -> Floats:
        """The nodes' X and Y displacements in the mean frame, from compatible deformations of the members."""
        found = np.zeros(3 * len(self._nodes.names))
        found[self.free] = deformations @ self._mean_solutions[0][0]
        return found.reshape(-1, 3)[:, :2] * self.unit

    def splices(self) -> Flags:
        """For each member end, whether it runs straight on into one other member at an unsupported node."""
        ends = self._members.ends
        pulls = np.zeros(self.mean_points.shape)
        np.add.at(pulls, ends, self.mean_directions[:, None] * np.array([[1], [-1]]))
        plain = (np.bincount(ends.ravel()) == 2) & ~self._nodes.held.any(axis=1) & (np.hypot(*pulls.T) < 0.01)
        return np.asarray(plain[ends])

    def _solutions(self, matrices: Floats) -> tuple[Floats, Floats]:
        count, equations, unknowns = matrices.shape
        particular = np.zeros((count, unknowns, equations))
        particular[:, self._determinate] = np.linalg.inv(matrices[:, :, self._determinate])
        residual = -particular @ matrices[:, :, self.redundant]
        residual[:, self.redundant, np.arange(len(self.redundant))] = 1
        residual[np.abs(residual) < 1e-13] = 0
        return particular, residual

    def _refuse_mechanisms(self) -> None:
        modes = _null_space(self.mean_matrix.T)
        if modes.shape[1]:
            movement = np.zeros(3 * len(self._nodes.names))
            movement[self.free] = np.round(np.linalg.norm(modes, axis=1), 6)
            node, axis = divmod(int(movement.reshape(-1, 3)[:, :2].argmax()), 2)
            raise InputError(
                f"the frame is unstable: node {self._nodes.names[node]} can move along {'XY'[axis]} without "
                "resistance. Add a support or a member, or remove a hinge."
            )

    def _locked_members(self) -> Flags:
        """The inextensible members whose length other inextensible members and the supports already fix."""
        rigid = np.setdiff1d(np.flatnonzero(self._members.ea == ABSENT), self._members.plated)
        locked = np.zeros(len(self.mean_lengths), dtype=bool)
        locked[rigid] = np.linalg.norm(_null_space(self.mean_matrix[:, 3 * rigid]), axis=1) > 1e-6
        return locked


def _null_space(matrix: Floats) -> Floats:
    _, sizes, vectors = np.linalg.svd(matrix)
    return vectors[np.count_nonzero(sizes > _SINGULAR) :].T

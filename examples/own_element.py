"""A convergence study of a plain scikit-fem element and form, on a simply supported slab."""

import numpy as np
import skfem
from skfem.helpers import dd, dot, mul

import platefem as pf


def curvature(w):
    return np.array([dd(w)[0, 0], dd(w)[1, 1], 2 * dd(w)[0, 1]])


@skfem.BilinearForm
def kirchhoff(w, v, p):
    return dot(curvature(v), mul(p.bending, curvature(w)))  # p.bending is the slab's 3 × 3 D


model = pf.Model(
    analysis=pf.Analysis(mesh_size=1),
    materials={"concrete": pf.Material(E="30 GPa", nu=0.3)},
    slabs=[
        pf.Slab(
            name="S", outline=[[0, 0], [4, 0], [4, 6], [0, 6]], thickness=0.1, material="concrete"
        )
    ],
    supports=[pf.Support(name="edge", edge_of="S", type="simple")],
    cases={"q": pf.Case()},
    loads=[pf.Load(case="q", area=5)],
    probes=[pf.Probe(name="centre", at=[2, 3])],
)
only = ["q/centre/uz", "q/centre/mxx"]
study = pf.converge(model, element=skfem.ElementQuadBFS(), form=kirchhoff, only=only)
for key, found in study.items():
    print(f"{key}: {found.limit:.7g} ± {found.error:.1g} {found.unit}, order {found.order:.1f}")

"""A plain scikit-fem element with its bilinear form, as a researcher brings them."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import skfem
from skfem.refdom import RefQuad, RefTri

from platefem.arrays import Floats
from platefem.elements.polynomials import NODAL_NAMES, ROTATION_NAMES
from platefem.errors import ModelError

# A BilinearForm, or terms that each have their own quadrature: an order, or
# (points, weights) on the reference cell.
Form: TypeAlias = (
    skfem.BilinearForm | Sequence[tuple[skfem.BilinearForm, int | tuple[Floats, Floats]]]
)


class OwnElement:
    """One scalar field is Kirchhoff's deflection; with two rotations beside it, Mindlin's."""

    def __init__(self, element: Any, form: Form | None) -> None:
        if isinstance(element, type) and issubclass(element, skfem.Element):
            raise ModelError(f"with a form, give an instance of the element: {element.__name__}()")
        if not isinstance(element, skfem.Element):
            raise ModelError(f"a form needs a scikit-fem element, not {element!r}")
        self.element, self.name = element, _name(element)
        if element.refdom not in (RefTri, RefQuad):
            raise self.error("is neither a triangle nor a quadrilateral")
        self.corners = 3 if element.refdom is RefTri else 4
        self.parts = tuple(getattr(element, "elems", [element]))
        self.widths = [p.dim if isinstance(p, skfem.ElementVector) else 1 for p in self.parts]
        if self.widths not in ([1], [1, 2], [2, 1], [1, 1, 1]):
            raise self.error("must have the deflection alone, or it and two rotations")
        self.is_thin = len(self.parts) == 1
        self.deflection_part = self.widths.index(1)
        self.degree = max(int(part.maxdeg) for part in self.parts)
        self.terms = self._terms(form)
        self.count = self._functions(element)
        nodal, facet = element.nodal_dofs, element.facet_dofs
        self.node_names = self._roles(element.dofnames[:nodal], nodal, NODAL_NAMES)
        self.side_names = self._roles(element.dofnames[nodal : nodal + facet], facet, ("u", "u_n"))

    @property
    def has_linear_moments(self) -> bool:
        """Whether it has enough functions for a cubic deflection, or for quadratic rotations."""
        rotations = self.count - self._functions(self.parts[self.deflection_part])
        return self.count >= 10 if self.is_thin else rotations >= 12

    @property
    def cost(self) -> int:
        """A mesh costs as much as one of the default element that is this many times finer."""
        return 1 + (self.count - 1) // 15

    def error(self, cause: str) -> ModelError:
        return ModelError(f'element "{self.name}" {cause}')

    def _functions(self, element: Any) -> int:
        return int(self.corners * (element.nodal_dofs + element.facet_dofs) + element.interior_dofs)

    def _terms(self, form: Any) -> list[tuple[Any, dict[str, Any]]]:
        """Each with the keywords that give a `Basis` its quadrature."""
        if isinstance(form, skfem.BilinearForm):
            return [(form, {"intorder": max(2 * self.degree - 4 * self.is_thin, 2)})]
        terms: list[tuple[Any, dict[str, Any]]] = []
        for term in form if isinstance(form, list | tuple) else ():
            match term:
                case (skfem.BilinearForm() as own, int(order)) if order > 0:
                    terms.append((own, {"intorder": order}))
                case (skfem.BilinearForm() as own, (points, weights)):
                    rule = np.asarray(points, float), np.asarray(weights, float)
                    terms.append((own, {"quadrature": rule}))
        if not terms or len(terms) < len(form):
            raise self.error(
                "needs form=, a scikit-fem BilinearForm or a list of (form, quadrature)"
            )
        return terms

    def _roles(self, names: Sequence[str], count: int, thin_names: Sequence[str]) -> list[str]:
        """Supports find their unknowns by name, as scikit-fem's `get_dofs` does."""
        known = {name: name for name in thin_names}
        if not self.is_thin:
            suffixes = [
                f"^{axis + 1}" * (width > 1) + f"^{part + 1}"
                for part, width in enumerate(self.widths)
                for axis in range(width)
                if part != self.deflection_part
            ]
            known = {f"u{end}": role for end, role in zip(suffixes, ROTATION_NAMES, strict=True)}
            known[f"u^{self.deflection_part + 1}"] = "u"
        if len(names) < count or set(names) - set(known):
            raise self.error(
                f"has dofnames {list(names)}, but supports can hold only {', '.join(known)}"
            )
        return [known[name] for name in names]


def _name(element: Any) -> str:
    if isinstance(element, skfem.ElementComposite):
        return " * ".join(map(_name, element.elems))
    inner = f"({_name(element.elem)})" if isinstance(element, skfem.ElementVector) else ""
    return type(element).__name__ + inner

"""Where a load or a support stands: in the plan of a floor, or else in space."""

from typing import Any

import shapely

from platefem.arrays import Floats
from platefem.formats.sap2000.building.draft import NEAR, Draft, Levels
from platefem.formats.sap2000.building.runs import tidy


class Places:
    def __init__(self, drafts: list[Draft], levels: Levels) -> None:
        shapes: dict[str, list[Any]] = {}
        for draft in (own for own in drafts if own.noun in ("slab", "beam")):
            keys = draft.keys
            shape = (
                shapely.Polygon(keys["outline"], keys["openings"])
                if draft.noun == "slab"
                else shapely.LineString(keys["path"])
            )
            shapes.setdefault(levels.at(draft.elevations[0]), []).append(shape.buffer(NEAR / 2))
        self._levels = levels
        self._floors = {level: shapely.union_all(own) for level, own in shapes.items()}

    def support(self, points: Floats) -> dict[str, Any]:
        place, level = self._place(points)
        return place | {"level": level}

    def load(self, points: Floats) -> dict[str, Any]:
        place, level = self._place(points)
        return place | {"levels": level and [level]}

    def _place(self, points: Floats) -> tuple[dict[str, Any], str | None]:
        level = self._levels.at(points[0, 2])
        plan = (
            shapely.LineString(points[:, :2]) if len(points) > 1 else shapely.Point(points[0, :2])
        )
        is_level = abs(points[:, 2] - self._levels.table[level]).max() < NEAR
        on_floor = is_level and level in self._floors and self._floors[level].covers(plan)
        own = tidy(points[:, :2] if on_floor else points)
        return {"path": own} if len(own) > 1 else {"at": own[0]}, level if on_floor else None

"""The verdict of a design and what qualifies it, in the same words wherever it is shown.

All of it is of the whole model, whatever part is being reported.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from platefem.design.basis.forces import listed
from platefem.design.basis.limit_states import GENERATED, Classing
from platefem.design.quantities import KINDS
from platefem.design.run import WHOLE_DESIGN, Reinforcement
from platefem.meshing.mesh import Owner

_MOST_NAMES, _MOST_RULES, _MOST_LINES, _MOST_WARNINGS = 12, 20, 6, 3


def outcome(design: Reinforcement, noun: str = "checks") -> str:
    if design.failures:
        return f"FAILED: {len(design.failures):,} of {len(design.checks):,} {noun}"
    if design.is_empty:
        return "FAILED: no member could be checked under load"
    proviso = f", on {_counted(len(design.conditions), 'condition')}" if design.conditions else ""
    return f"All {len(design.checks):,} {noun} hold{proviso}"


def verdict(design: Reinforcement) -> str:
    """One line, which counts everything that qualifies the outcome."""
    parts = [outcome(design)]
    if gaps := len(design.not_checked):
        parts.append(f"{_counted(gaps, 'item')} {'was' if gaps == 1 else 'were'} not checked")
    kinds = Counter(kind for kind, _ in {(m.kind, m.name) for m in design.unreinforced})
    if bare := [_counted(kinds[kind], kind) for kind in KINDS if kinds[kind]]:
        parts.append(f"{listed(bare)} got no bars")
    if design.warnings:
        parts.append(_counted(len(design.warnings), "warning"))
    return "; ".join(parts)


def failed_rules(design: Reinforcement) -> list[str]:
    """A line for each rule that fails, the worst first."""
    return _first(_by_rule((c.member, c.rule, "") for c in design.failures), _MOST_LINES)


def condition_rules(design: Reinforcement) -> list[str]:
    """A line for each kind of condition. None is left out, since the pass depends on it."""
    return _by_rule((c.member, c.rule, c.requirement) for c in design.conditions)


def unchecked_rules(design: Reinforcement) -> str:
    """The rules that were left; for a member that no rule reached, its kind."""
    rules = (
        f"{gap.member.kind}s" if gap.rule == WHOLE_DESIGN else gap.rule
        for gap in sorted(design.not_checked, key=lambda gap: gap.rule != WHOLE_DESIGN)
    )
    shown = _first(list(dict.fromkeys(rules)), _MOST_RULES)
    return f"wholly or in part: {'; '.join(shown)}" if shown else ""


def first_warnings(warnings: Sequence[str]) -> list[str]:
    return _first(warnings, _MOST_WARNINGS)


def classed_alike(design: Reinforcement) -> dict[Classing, list[str]]:
    """The combinations by limit state and reason: the ultimate ones first, then the unused."""
    groups = defaultdict(list)
    for name, classing in design.basis.classing.items():
        groups[classing].append(name)
    order = sorted(groups, key=lambda own: ("ultimate" not in own.families, bool(own.families)))
    return {classing: groups[classing] for classing in order}


def limit_states(design: Reinforcement, most: int = _MOST_NAMES) -> list[str]:
    """How each combination was classed, but for the generated ones of service."""
    return [
        f"{state_of(classing)}: {listed(names, most)} ({classing.reason})"
        for classing, names in classed_alike(design).items()
        if classing.reason != GENERATED or "ultimate" in classing.families
    ]


def state_of(classing: Classing) -> str:
    return listed(classing.families) or "not used in design"


def written_out(factors: Mapping[str, float]) -> str:
    return " + ".join(f"{factor:.4g} × {case}" for case, factor in factors.items())


def has_name(member: Owner) -> bool:
    """The building and its floors stand for themselves."""
    return member.kind in KINDS or member.name not in ("", member.kind, member.level, "whole")


def _by_rule(findings: Iterable[tuple[Owner, str, str]]) -> list[str]:
    """From a member, a rule and a detail, which is given where all the members share it."""
    groups = defaultdict(list)
    for member, rule, detail in findings:
        groups[member.kind, rule].append((member, detail))
    lines = []
    for (_, rule), group in groups.items():
        members, details = zip(*group, strict=True)
        shared = details[0] if len(set(details)) == 1 else ""
        lines.append(": ".join(filter(None, (rule, _who(members), shared))))
    return lines


def _who(members: Sequence[Owner]) -> str:
    names = list(dict.fromkeys(member.name for member in members if has_name(member)))
    if len(names) > 1:
        return f"{len(names):,} {members[0].kind}s ({listed(names, _MOST_NAMES)})"
    return f'{members[0].kind} "{names[0]}"' if names else ""


def _first(items: Sequence[str], most: int) -> list[str]:
    return [*items] if len(items) <= most + 1 else [*items[:most], f"{len(items) - most:,} more"]


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"

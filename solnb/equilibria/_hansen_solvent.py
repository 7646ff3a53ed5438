"""The Hansen parameters of a solvent or a mixture at any temperature and pressure."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from solnb._errors import InputError, SolnbWarning, unknown
from solnb._typing import Flags, Floats, Texts
from solnb.datasets._composition import BASES, Basis, fractions, reweighted
from solnb.datasets._hansen_schema import UNITS, References, as_reference, labelled
from solnb.datasets._schema import attrs_of, described
from solnb.datasets._units import conditions
from solnb.equilibria._hansen_shortcut import Shortcut
from solnb.models import _hansen
from solnb.substances._constant import ATMOSPHERE
from solnb.substances._hansen_reference import Reference, tabulated, with_volume
from solnb.substances._identity import identify
from solnb.substances._liquid_volume import ROOM_TEMPERATURE
from solnb.substances._solvent_volume import Fluid, Solvent, solvent_of

ONE_PHASE = "The mixture is assumed to be one phase, with no change of volume on mixing."
_PHASE = described("state of the pure component that fills most of the volume")


class Pure(NamedTuple):
    """One component at a flat array of states."""

    parameters: Floats
    """δd, δp, δh and δ."""
    volume: Floats
    failure: Texts


@dataclass(frozen=True)
class Component:
    """A solvent, with reference parameters that have their molar volume."""

    solvent: Solvent
    reference: Reference

    @property
    def name(self) -> str:
        return self.solvent.compound.name

    def at(self, temperature: Floats, pressure: Floats) -> Pure:
        """By Eqs. 6-8."""
        volume, failure = self.solvent.volume(temperature, pressure)
        compression = np.asarray(self.reference.molar_volume) / volume
        parameters = _hansen.scaled(self.reference.parameters, compression, temperature)
        return Pure(_hansen.with_total(parameters), volume, failure)

    def volume_per_unit(self, volume: Floats, basis: Basis) -> Floats:
        """The weight that turns a fraction on this basis into a volume."""
        if basis == "volume":
            return np.ones_like(volume)
        return volume / (self.solvent.compound.molar_mass if basis == "mass" else 1)


def components(names: Iterable[str], references: References | None) -> list[Component]:
    """A reference applies to its compound under any of its names."""
    given = {identify(n): as_reference(n, value) for n, value in (references or {}).items()}
    found: dict[Any, Component] = {}
    for name in names:
        compound = identify(name)
        if compound in found:
            raise InputError(f"{compound.name} is named twice. Name each solvent once.")
        reference, solvent = given.get(compound) or tabulated(compound), solvent_of(compound)
        found[compound] = Component(solvent, with_volume(reference, solvent))
    return list(found.values())


def require_basis(basis: str) -> None:
    if basis not in BASES:
        raise unknown("basis", basis, BASES)


def hansen_parameters(
    mixture: str | Mapping[str, Any],
    temperature: Any = ROOM_TEMPERATURE,
    pressure: Any = ATMOSPHERE,
    *,
    basis: Basis = "mole",
    shortcut: str | xr.Dataset | None = None,
    references: References | None = None,
) -> xr.Dataset:
    """The Hansen parameters of a solvent or a one-phase mixture, in MPa^0.5.

    Each component's parameters at 298.15 K are scaled with its molar volume (Eqs. 6-8 of András
    et al. 2019), and averaged by the volumes of the pure components at T and P (Eq. 10).

    Args:
        mixture: A name, or fractions such as {"carbon dioxide": 0.9, "ethanol": 0.1}.
        temperature: In K, or with a unit. Plain arrays span a grid; DataArrays broadcast by name.
        pressure: In Pa, likewise.
        basis: Of the fractions: "mole", "mass" or "volume".
        shortcut: Quadratics in T and P in place of Eqs. 6-8: "table1" for the paper's, or a table
            from `solnb.hansen.fit_shortcut`. They are poor near the critical point.
        references: Your own values by solvent, each a `solnb.hansen.Reference` or (δd, δp, δh).

    Returns:
        `dispersion`, `polar`, `hydrogen_bond` and their root sum of squares, `total`;
        `hildebrand`, the volume average of the components' totals; `volume_fraction`; `phase`;
        and `failure`, the cause of any NaN. The attributes give the sources and assumptions.
    """
    require_basis(basis)
    if shortcut is not None and references:
        raise InputError("A shortcut has its reference values built in. Leave references= out.")
    shares = fractions({mixture: 1.0} if isinstance(mixture, str) else mixture)
    names = shares["component"].values.tolist()
    parts = components(names, references)
    states = States(temperature, pressure)
    pures = [part.at(states.temperature, states.pressure) for part in parts]
    if shortcut is not None:
        quadratics = Shortcut.of(shortcut)
        quadratics.warn_outside(states.temperature, states.pressure)
        for k, (part, pure) in enumerate(zip(parts, pures, strict=True)):
            values = quadratics.at(part.solvent.compound, states.temperature, states.pressure)
            negative = (values < 0).any(axis=-1) & (pure.failure == "")
            cause = f"the quadratic for {part.name} gives a parameter below zero"
            pures[k] = Pure(values, pure.volume, np.where(negative, cause, pure.failure))

    # Each state is computed once, however many compositions share it.
    like, index, share = states.against(shares)
    present = share > 0  # an absent component cannot spoil the mixture

    def spread(columns: Iterable[Any]) -> Any:
        return np.stack(list(columns), axis=1)[index]

    causes = np.where(present, spread(pure.failure for pure in pures), "")
    failure = np.take_along_axis(causes, (causes != "").argmax(axis=-1)[..., None], -1)[..., 0]
    weights = spread(c.volume_per_unit(p.volume, basis) for c, p in zip(parts, pures, strict=True))
    phi = reweighted(share, np.where(present, weights, 0))
    phi[failure != ""] = np.nan
    each = np.where(present[..., None], spread(pure.parameters for pure in pures), 0)
    mixed = np.einsum("...c,...ck->...k", phi, each)

    phases = spread(states.phase(c.solvent, p.volume) for c, p in zip(parts, pures, strict=True))
    _warn_of_gases(parts, states, index, (phases == "gas") & present & (failure == "")[..., None])
    phase = np.take_along_axis(phases, phi.argmax(axis=-1)[..., None], -1)[..., 0]
    mean = described("volume average of the components' total parameters", UNITS)
    return xr.Dataset(
        {
            **labelled(like.dims, _hansen.with_total(mixed[..., :3])),
            "hildebrand": (like.dims, mixed[..., 3], mean),
            "volume_fraction": ((*like.dims, "component"), phi, described("volume fraction")),
            "phase": (like.dims, np.where(failure == "", phase, ""), _PHASE),
            "failure": (like.dims, failure, described("why the state has no parameters")),
        },
        {**like.coords, **states.coords, "component": ("component", names, described("solvent"))},
        _provenance(parts, shortcut),
    )


def giddings_parameter(solvent: str, temperature: Any, pressure: Any) -> xr.Dataset:
    """Giddings' estimate of the `total` parameter of a dense gas, for comparison.

    δ = 1.25 Pc^0.5 ρr / 2.66, in (cal/cm³)^0.5 with Pc in atm, returned in MPa^0.5.
    """
    fluid = solvent_of(identify(solvent))
    if not isinstance(fluid, Fluid):
        raise InputError(f"Giddings' estimate is for dense gases, and CoolProp lacks {solvent}.")
    states = States(temperature, pressure)
    volume, failure = fluid.volume(states.temperature, states.pressure)
    value = _hansen.giddings(fluid.critical_pressure, fluid.critical_volume / volume)
    index = states.index
    return xr.Dataset(
        {
            "total": (index.dims, value[index.values], described("Giddings' parameter", UNITS)),
            "failure": (index.dims, failure[index.values], described("why there is none")),
        },
        {**index.coords, **states.coords},
    )


class States:
    """Temperatures and pressures as flat arrays, and the labelled `index` of each state in them."""

    def __init__(self, temperature: Any, pressure: Any) -> None:
        given = conditions(temperature=temperature, pressure=pressure)
        t, p = xr.broadcast(*given.values())
        self.temperature, self.pressure = t.values.ravel(), p.values.ravel()
        self.index = xr.DataArray(
            np.arange(t.size).reshape(t.shape), {**t.coords, **p.coords}, t.dims
        )
        self.coords = {q: (array.dims, array.values, attrs_of(q)) for q, array in given.items()}

    def against(self, shares: xr.DataArray) -> tuple[xr.DataArray, Any, Floats]:
        """The labels of states and compositions together, and the state and fractions of each."""
        try:
            index, shares = xr.align(self.index, shares, join="exact")
        except ValueError as error:
            raise InputError(
                f"Fractions and conditions on a shared dimension must have the same length and "
                f"labels: {error}"
            ) from None
        like = index + xr.DataArray(np.zeros(shares.shape[:-1], int), dims=shares.dims[:-1])
        like = like.assign_coords(shares.drop_vars("component").coords)
        spread = (shares.variable + 0 * like.variable).transpose(*like.dims, "component")
        return like, like.values, spread.values

    def phase(self, solvent: Solvent, volume: Floats) -> Texts:
        names = np.full(len(volume), "liquid", dtype=object)
        names[self.temperature > solvent.critical_temperature] = "supercritical"
        names[solvent.is_gas(self.pressure, volume)] = "gas"
        return names


def _warn_of_gases(parts: Sequence[Component], states: States, index: Any, gas: Flags) -> None:
    for k, part in enumerate(parts):
        if (found := np.unique(index[gas[..., k]])).size:
            t, p = states.temperature[found[0]], states.pressure[found[0]]
            others = f", and at {found.size - 1} more of the states" if found.size > 1 else ""
            effect = (
                "The mixture may well split into two phases."
                if len(parts) > 1
                else "A gas has almost no solvent power."
            )
            warnings.warn(
                f"Pure {part.name} is a gas at {t:g} K and {p / 1e6:g} MPa{others}. {effect}",
                SolnbWarning,
                stacklevel=3,
            )


def _provenance(parts: Sequence[Component], shortcut: Any) -> dict[str, str]:
    attrs = {"method": "Eqs. 6-8" if shortcut is None else "quadratic shortcut, Eq. 9"}
    if shortcut is None:
        attrs["references"] = "; ".join(f"{c.name}: {c.reference.source}" for c in parts)
    attrs["volumes"] = "; ".join(f"{c.name}: {c.solvent.source}" for c in parts)
    return attrs | ({"assumption": ONE_PHASE} if len(parts) > 1 else {})

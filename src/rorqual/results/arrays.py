"""Groups of named arrays, and the NetCDF file that holds them in the layout ArviZ opens."""

import io
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rorqual.version import VERSION

if TYPE_CHECKING:
    import xarray as xr

Group: TypeAlias = dict[str, tuple[tuple[str, ...], NDArray[Any]]]
"""Each variable's dimensions and values. One named after its only dimension labels it."""

_RECORD = "rorqual_record"


def draws_group(
    scalars: Mapping[str, ArrayLike],
    series: Mapping[str, tuple[str | tuple[str, ...], ArrayLike]] | None = None,
    coordinates: Mapping[str, ArrayLike] | None = None,
) -> Group:
    """A group of equally weighted draws, as one chain.

    `scalars` have one value a draw. Each of `series` is the name of its further dimension (or a
    tuple of them) and an array with the draws first. `coordinates` label those dimensions.
    """
    group: Group = {
        name: (("chain", "draw"), np.asarray(values)[None]) for name, values in scalars.items()
    }
    for name, (more, values) in (series or {}).items():
        further = (more,) if isinstance(more, str) else more
        group[name] = (("chain", "draw", *further), np.asarray(values)[None])
    draws = next(iter(group.values()))[1].shape[1]
    labels = {"chain": [0], "draw": np.arange(draws), **(coordinates or {})}
    return group | {name: ((name,), np.asarray(values)) for name, values in labels.items()}


class Arrays(Mapping[str, "xr.Dataset"]):
    """Groups of arrays, each given as an xarray dataset. `groups` has them without xarray."""

    def __init__(self, groups: Mapping[str, Group]) -> None:
        self.groups = {
            name: {_storable(variable): entry for variable, entry in group.items()}
            for name, group in groups.items()
        }

    def __getitem__(self, name: str) -> "xr.Dataset":
        group = self.groups[name]
        import xarray as xr

        return xr.Dataset(group)

    def __contains__(self, name: object) -> bool:
        return name in self.groups

    def __iter__(self) -> Iterator[str]:
        return iter(self.groups)

    def __len__(self) -> int:
        return len(self.groups)

    def __repr__(self) -> str:
        return f"Arrays({', '.join(self.groups)})"


def _storable(name: str) -> str:
    return name.replace("/", "_")  # NetCDF would take a slash for a further group


def to_netcdf(groups: Mapping[str, Group], record: str) -> bytes:
    """The file's bytes. Made in memory, because HDF5 does not recover from a full disk."""
    import h5netcdf
    import h5py

    buffer, numbers = io.BytesIO(), []
    with h5netcdf.File(buffer, "w") as file:
        file.attrs[_RECORD] = record
        for name, variables in groups.items():
            group = file.create_group(name)
            group.attrs.update(inference_library="rorqual", inference_library_version=VERSION)
            group.dimensions = {
                dimension: size
                for dimensions, values in variables.values()
                for dimension, size in zip(dimensions, np.shape(values), strict=True)
            }
            for variable, (dimensions, given) in variables.items():
                values = np.asarray(given)
                if values.dtype.kind in "UO":
                    text = group.create_variable(variable, dimensions, h5py.string_dtype())
                    text[...] = values.astype(object)
                elif values.dtype.kind == "b":
                    flags = group.create_variable(variable, dimensions, data=values.astype("i1"))
                    flags.attrs["dtype"] = "bool"  # xarray's convention
                elif variable in group.dimensions:
                    group.create_variable(variable, dimensions, data=values)
                else:
                    numbers.append((name, variable, dimensions, values))
    # h5netcdf takes ten times as long over each variable as HDF5 does.
    with h5py.File(buffer, "r+") as file:
        for name, variable, dimensions, values in numbers:
            stored = file[name].create_dataset(variable, data=values, track_order=True)
            for axis, dimension in zip(stored.dims, dimensions, strict=True):
                axis.attach_scale(file[name][dimension])
    return buffer.getvalue()


def from_netcdf(data: bytes) -> tuple[dict[str, Group], str]:
    """The groups and the record in a file's bytes."""
    import h5netcdf

    with h5netcdf.File(io.BytesIO(data), "r", decode_vlen_strings=True) as file:
        groups = {
            name: {key: _read(variable) for key, variable in group.variables.items()}
            for name, group in file.groups.items()
        }
        return groups, str(file.attrs[_RECORD])


def _read(variable: Any) -> tuple[tuple[str, ...], NDArray[Any]]:
    values = np.asarray(variable[...])
    if variable.attrs.get("dtype") == "bool":
        values = values.astype(bool)
    return tuple(variable.dimensions), values.astype(str) if values.dtype.hasobject else values

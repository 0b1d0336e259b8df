"""Terrains and catalogues that are stored on a service."""

from toaweb.client.transport import Json, Transport


class Upload:
    """Pass it, or its `id`, as `terrain=` or `catalogue=`. `data` is the service's account of what it read."""

    def __init__(self, transport: Transport, route: str, data: Json) -> None:
        self._transport = transport
        self._path = f"{route}/{data['id']}/"
        self.id: str = data["id"]
        self.edit_token: str | None = data.pop("edit_token", None)
        self.data = data

    def __repr__(self) -> str:
        return f"<Upload {self.data['name']!r}: {self._path}>"

    def delete(self) -> None:
        """Work that uses it keeps it."""
        self._transport.json("DELETE", self._path, edit_token=self.edit_token)

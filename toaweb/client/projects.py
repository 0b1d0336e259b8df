"""Projects that are stored on a service."""

from typing import Self

from toaweb.client.transport import Json, Transport


class Project:
    """Get one from `Client.create_project` or `Client.project`. `data` is the service's latest reply."""

    def __init__(self, transport: Transport, data: Json) -> None:
        self._transport = transport
        self._path = f"projects/{data['id']}/"
        self.id: str = data["id"]
        self.share_url: str = data["share_url"]
        self.edit_token: str | None = data.pop("edit_token", None)
        self.data = data

    def __repr__(self) -> str:
        return f"<Project {self.data['name']!r}, revision {self.revision}: {self.share_url}>"

    @property
    def contents(self) -> Json:
        """What a project file holds."""
        return dict(self.data["contents"])

    @property
    def revision(self) -> int:
        return int(self.data["revision"])

    def refresh(self) -> Self:
        self.data = self._transport.json("GET", self._path)
        return self

    def save(self, contents: Json) -> Self:
        """Raises ApiError, with the code "stale", if someone else has saved since the last `refresh` or `save`."""
        body = {"contents": contents, "revision": self.revision}
        self.data = self._transport.json("PATCH", self._path, body, edit_token=self.edit_token)
        return self

    def delete(self) -> None:
        self._transport.json("DELETE", self._path, edit_token=self.edit_token)

/** Keep maps in step in pan and zoom, and show on each where the pointer is on any other. @param {L.Map[]} maps */
export function lockTogether(maps) {
  const icon = L.divIcon({ className: "twin-cursor", iconSize: [22, 22] });
  const cursors = maps.map(() => L.marker([0, 0], { icon, interactive: false, keyboard: false }));
  let following = false;
  for (const map of maps) {
    map.on("move zoomend", () => {
      if (following) return;
      following = true;
      for (const other of maps) {
        if (other !== map) other.setView(map.getCenter(), map.getZoom(), { animate: false });
      }
      following = false;
    });
    map.on("mousemove", ({ latlng }) => {
      for (const [index, other] of maps.entries()) {
        if (other === map) cursors[index].remove();
        else cursors[index].setLatLng(latlng).addTo(other);
      }
    });
    map.on("mouseout", () => {
      for (const cursor of cursors) cursor.remove();
    });
  }
}

// Which part of the network is in view, and the gestures that move it.

const MOST_STRETCH = 1.9; // a map may be stretched this much to fill its card
const MOST_ZOOM = 200;

class View {
  zoom = 1;
  centre = [0, 0]; // in pixels at zoom 1, from the network's middle

  constructor(nodes) {
    this.count = nodes.length;
    this.bounds = ["x", "y"].map((axis) => extent(nodes.map((node) => node[axis])));
  }

  // Fill the width. The map is turned by a quarter where that makes it much larger.
  fit(width) {
    const margin = width < 600 ? 26 : 44;
    const tallest = Math.min(width < 600 ? 540 : 700, 220 + 16 * this.count);
    const scaled = (across, up) => {
      const [x, y] = [(width - 2 * margin) / across, (tallest - 2 * margin) / up];
      const scale = [Math.min(x, y * MOST_STRETCH), Math.min(y, x * 1.4)];
      return { scale, area: scale[0] * across * scale[1] * up, height: scale[1] * up };
    };
    const [across, up] = this.bounds.map(([low, high]) => Math.max(high - low, 0.05));
    const [upright, turned] = [scaled(across, up), scaled(up, across)];
    this.turned = turned.area > 1.6 * upright.area;
    const { scale, area, height } = this.turned ? turned : upright;
    Object.assign(this, {
      width,
      scale,
      area,
      height: Math.round(Math.max(200, height + 2 * margin)),
    });
    this.moveTo([0, 0], 1);
  }

  unzoomed(node) {
    const [x, y] = [node.x, node.y].map(
      (v, axis) => v - (this.bounds[axis][0] + this.bounds[axis][1]) / 2,
    );
    return (this.turned ? [y, x] : [x, -y]).map((v, axis) => v * this.scale[axis]);
  }

  place(node) {
    return this.unzoomed(node).map(
      (v, axis) => (v - this.centre[axis]) * this.zoom + this.half[axis],
    );
  }

  get half() {
    return [this.width / 2, this.height / 2];
  }

  // About how many pixels lie between neighbouring nodes.
  get spacing() {
    return Math.sqrt(this.area / this.count) * this.zoom;
  }

  shows([x, y], margin = 0) {
    return x >= -margin && y >= -margin && x <= this.width + margin && y <= this.height + margin;
  }

  moveTo(centre, zoom) {
    this.zoom = clamp(zoom, 1, MOST_ZOOM);
    const reach = this.half.map((half) => (this.zoom > 1 ? half : 0));
    this.centre = centre.map((v, axis) => clamp(v, -reach[axis], reach[axis]));
  }

  // The point `at` stays where it is on the screen.
  zoomBy(factor, at = this.half) {
    const zoom = clamp(this.zoom * factor, 1, MOST_ZOOM);
    const shift = 1 / this.zoom - 1 / zoom;
    this.moveTo(
      this.centre.map((v, axis) => v + (at[axis] - this.half[axis]) * shift),
      zoom,
    );
  }

  panBy(step) {
    this.moveTo(
      this.centre.map((v, axis) => v - step[axis] / this.zoom),
      this.zoom,
    );
  }
}

// Drag, pinch, double-click and Ctrl with the wheel. The wheel alone still scrolls the page.
function listenForGestures(drawing, view, { moved, pointed, picked }) {
  const fingers = new Map();
  let travelled = 0;
  const lift = (event) => fingers.delete(event.pointerId);
  const zoom = (event, factor) => {
    event.preventDefault();
    view.zoomBy(factor, pointerAt(event, drawing));
    moved();
  };
  const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]) || 1;
  fill(
    drawing,
    {
      pointerdown(event) {
        fingers.set(event.pointerId, pointerAt(event, drawing));
        drawing.setPointerCapture(event.pointerId);
        travelled = 0;
      },
      pointermove(event) {
        const [now, before] = [pointerAt(event, drawing), fingers.get(event.pointerId)];
        if (!before) return pointed(event, now);
        const other = [...fingers.values()].find((finger) => finger !== before);
        if (other) view.zoomBy(apart(now, other) / apart(before, other), other);
        else view.panBy([now[0] - before[0], now[1] - before[1]]);
        fingers.set(event.pointerId, now);
        travelled += apart(now, before);
        moved();
      },
      pointerup: lift,
      pointercancel: lift,
      pointerleave: hideTip,
      click: (event) => travelled < 6 && picked(pointerAt(event, drawing)),
      dblclick: (event) => zoom(event, 2.5),
      wheel: (event) =>
        (event.ctrlKey || event.metaKey) &&
        zoom(event, Math.exp(-clamp(event.deltaY, -40, 40) / 100)),
    },
    [],
  );
}

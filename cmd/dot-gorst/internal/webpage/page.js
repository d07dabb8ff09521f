"use strict";

// Names reach the document only through textContent, so that they stay text.

const ink = "#1f2328", grey = "#6e7781", red = "#cf222e";

// viewport pans and zooms the picture in a figure.
function viewport(figure, controls) {
  const svg = figure.querySelector("svg"), view = svg.viewBox.baseVal;
  // A small picture gets a margin, and so is not blown up to the figure's size.
  const largest = 1.6, margin = Math.max(svg.getScreenCTM().a / largest - 1, 0); // pixels for each point
  const whole = {
    x: view.x - margin * view.width / 2, y: view.y - margin * view.height / 2,
    width: (1 + margin) * view.width, height: (1 + margin) * view.height,
  };
  const closest = 120, step = 1.4; // the least width in points, and the factor of one zoom
  const middle = () => ({ x: view.x + view.width / 2, y: view.y + view.height / 2 });
  const pointAt = (x, y) => new DOMPoint(x, y).matrixTransform(svg.getScreenCTM().inverse());
  const fit = () => Object.assign(view, whole);

  function pan(right, down) {
    view.x += right;
    view.y += down;
  }
  function zoom(factor, fixed = middle()) {
    const scale = Math.min(Math.max(view.width / factor, closest), 2 * whole.width) / view.width;
    pan((fixed.x - view.x) * (1 - scale), (fixed.y - view.y) * (1 - scale));
    view.width *= scale;
    view.height *= scale;
  }
  // reveal brings an element into sight, near enough to read.
  function reveal(element) {
    const legible = 0.6, comfortable = 1; // pixels for each point
    const own = element.getBoundingClientRect(), room = figure.getBoundingClientRect();
    const centre = pointAt(own.x + own.width / 2, own.y + own.height / 2), scale = svg.getScreenCTM().a;
    const isInSight = own.left >= room.left && own.right <= room.right && own.top >= room.top && own.bottom <= room.bottom;
    if (!isInSight || scale < legible) {
      pan(centre.x - middle().x, centre.y - middle().y);
      zoom(Math.min(Math.max(comfortable / scale, 1), room.width / own.width, room.height / own.height));
    }
  }

  const stride = () => view.width / 10;
  const keys = new Map([
    ["ArrowLeft", () => pan(-stride(), 0)], ["ArrowRight", () => pan(stride(), 0)],
    ["ArrowUp", () => pan(0, -stride())], ["ArrowDown", () => pan(0, stride())],
    ["+", () => zoom(step)], ["=", () => zoom(step)], ["-", () => zoom(1 / step)], ["0", fit],
  ]);
  figure.setAttribute("aria-label", "Picture of the network. The arrow keys pan, + and − zoom, and 0 shows it whole.");
  figure.addEventListener("keydown", event => {
    if (keys.has(event.key) && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      keys.get(event.key)();
    }
  });
  figure.addEventListener("wheel", event => {
    const pixelsPerStep = 150, pixelsPerLine = 30;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : pixelsPerLine);
    zoom(step ** (-pixels / pixelsPerStep), pointAt(event.clientX, event.clientY));
  }, { passive: false });

  let press = null, isDragged = false;
  figure.addEventListener("pointerdown", event => {
    press = { x: event.clientX, y: event.clientY, held: pointAt(event.clientX, event.clientY) };
    isDragged = false;
  });
  figure.addEventListener("pointermove", event => {
    const tremor = 4; // pixels that a click may move
    if (!press || event.buttons !== 1) return;
    isDragged ||= Math.hypot(event.clientX - press.x, event.clientY - press.y) > tremor;
    if (isDragged) {
      figure.setPointerCapture(event.pointerId);
      const under = pointAt(event.clientX, event.clientY);
      pan(press.held.x - under.x, press.held.y - under.y);
    }
  });
  addEventListener("pointerup", () => { press = null; });
  controls.in.addEventListener("click", () => zoom(step));
  controls.out.addEventListener("click", () => zoom(1 / step));
  controls.fit.addEventListener("click", fit);
  fit();
  return { reveal, wasDragged: () => isDragged };
}

// picture repaints the drawing for a failure, and marks what is chosen in it.
function picture(svg, data) {
  const find = id => svg.getElementById(id);
  // An edge that the user made invisible has no element.
  const lines = data.lines.filter(line => find(line.id)?.querySelector("path"));
  const boxes = data.boxes.filter(box => find(box.id));
  const linksAt = data.hosts.map(() => []);
  data.links.forEach((link, i) => { linksAt[link.a].push(i); linksAt[link.b].push(i); });

  function create(name, attributes) {
    const element = document.createElementNS(svg.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    return element;
  }
  lines.forEach((line, i) => {
    const element = find(line.id);
    element.dataset.line = i;
    // A thin line is hard to hit, so a wide unseen one lies under it.
    element.prepend(create("path", { d: element.querySelector("path").getAttribute("d"), "data-target": "" }));
  });
  boxes.forEach(box => { find(box.id).dataset.box = box.host; });
  const intact = svg.querySelector("g").cloneNode(true);

  const colorOf = state => state.u ? data.bands[state.c ?? 0].Color : grey;
  const apart = (p, q) => Math.hypot(p.x - q.x, p.y - q.y);
  const fullest = states => states.reduce((a, b) => b.w > a.w ? b : a);

  function placeOfCaption(line) {
    const element = find(line.id), path = element.querySelector("path");
    const caption = line.hasCaption && element.querySelector("text");
    if (!caption) return path.getPointAtLength(path.getTotalLength() / 2);
    const { x, y, width, height } = caption.getBBox();
    // A caption may stand beside its line, but one figure has room on it.
    const samples = 30, centre = { x: x + width / 2, y: y + height / 2 };
    const points = Array.from({ length: samples }, (_, i) => path.getPointAtLength(path.getTotalLength() * (i + 0.5) / samples));
    return points.reduce((p, q) => apart(q, centre) < apart(p, centre) ? q : p);
  }

  // lookOf returns a line's stroke and figure: those of its fullest link, if any of its cables carries.
  function lookOf(line, states) {
    const use = cable => states[cable.link].e?.[cable.n] ?? "c";
    const carrying = line.cables.filter(cable => use(cable) === "c").map(cable => states[cable.link]);
    if (line.cables.every(cable => use(cable) === "d")) return { color: red, dashes: "6,5", text: "down", weight: Infinity };
    if (carrying.length === 0) return { color: grey, dashes: "1,5", text: "", weight: 0 };
    const state = fullest(carrying), isOneLink = line.cables.every(cable => cable.link === line.cables[0].link);
    const text = [state.u || state.l, state.n].filter(Boolean).join(", ");
    return { color: colorOf(state), dashes: "none", text: isOneLink ? text : "", weight: state.w };
  }

  // fillGap leads a line on to the tip of an arrowhead.
  function fillGap(element, head) {
    const path = element.querySelector("path:not([data-target])"), corners = [...head.points];
    const ends = [path.getPointAtLength(0), path.getPointAtLength(path.getTotalLength())];
    const end = ends.reduce((p, q) => apart(q, corners[0]) < apart(p, corners[0]) ? q : p);
    const tip = corners.reduce((p, q) => apart(q, end) > apart(p, end) ? q : p);
    head.after(create("path", { d: `M${end.x},${end.y}L${tip.x},${tip.y}` }));
  }

  function paintLines(states) {
    const highlights = 15; // lines that get a figure even if they had no caption
    const looks = lines.map(line => ({ line, at: placeOfCaption(line), ...lookOf(line, states) }));
    looks.sort((a, b) => b.weight - a.weight).forEach(({ line, at, color, dashes, text, weight }, place) => {
      const element = find(line.id);
      // The captions, arrowheads and widths were those of the intact network.
      element.querySelectorAll('polygon:not([stroke="none"], [stroke="transparent"])').forEach(head => fillGap(element, head));
      element.querySelectorAll("text, polygon, polyline").forEach(part => part.remove());
      for (const path of element.querySelectorAll("path:not([data-target])")) {
        if (path.getAttribute("stroke") === "none") continue;
        path.setAttribute("stroke", color);
        path.setAttribute("stroke-dasharray", dashes);
        path.setAttribute("stroke-width", dashes === "none" && weight > 1 ? 5 : 2.5);
      }
      if (text && (line.hasCaption || place < highlights)) {
        const figure = create("text", { x: at.x, y: at.y, fill: color === red ? red : ink, "data-figure": line.id });
        figure.textContent = text;
        svg.querySelector("g").append(figure);
      }
    });
  }

  function paintBox(box, states, isDown) {
    const element = find(box.id), outline = element.querySelector("polygon, path, ellipse");
    const own = linksAt[box.host].map(link => states[link]), working = own.filter(state => !/^[id]+$/.test(state.e));
    if (isDown) {
      outline?.setAttribute("stroke", red);
      outline?.setAttribute("stroke-dasharray", "6,5");
    }
    const figure = box.isTile && element.querySelector("text:not([font-weight])");
    if (!figure) return;
    const state = working.length > 0 ? fullest(working) : null;
    figure.textContent = state ? state.u || state.l : isDown ? "down" : "cut off";
    figure.setAttribute("fill", state ? ink : red);
    outline?.setAttribute("stroke", state ? colorOf(state) : red);
  }

  return {
    lines, linksAt,
    elementOfHost: host => find(boxes.find(box => box.host === host)?.id),
    elementOfLink: link => find(lines.find(line => line.cables.some(cable => cable.link === link))?.id),
    paint(failure, states) {
      svg.querySelector("g").replaceWith(intact.cloneNode(true));
      if (!failure) return;
      svg.querySelectorAll("a").forEach(a => a.removeAttribute("xlink:title"));
      paintLines(states);
      boxes.forEach(box => paintBox(box, states, failure.hosts?.includes(box.host)));
    },
    // mark points out some hosts and links. If others is "dim", the rest fades.
    mark(hosts, links, others) {
      const set = (element, isChosen) => {
        element.toggleAttribute("data-chosen", isChosen);
        element.toggleAttribute("data-dimmed", !isChosen && others === "dim");
      };
      boxes.forEach(box => set(find(box.id), hosts.has(box.host)));
      lines.forEach(line => set(find(line.id), line.cables.some(cable => links.has(cable.link))));
    },
  };
}

// explore brings one graph's part of the page to life.
function explore(main) {
  const data = JSON.parse(main.querySelector("script").textContent);
  for (const list of ["links", "lines", "boxes", "failures"]) data[list] ??= [];
  const form = main.querySelector("form"), controls = form.elements, figure = main.querySelector("figure");
  const status = main.querySelector("[role=status]"), body = main.querySelector("[role=region] tbody");
  form.hidden = false;
  const view = viewport(figure, controls), drawing = picture(figure.querySelector("svg"), data), rows = [...body.rows];
  const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;
  const nothing = { hosts: [], links: [] };
  let failure = null, states = data.links.map(link => link.state), chosen = nothing;

  function describe(link) {
    const { a, b, name } = data.links[link], state = states[link];
    const share = state.u && `${state.u} of ${state.r}`;
    const loads = `${state.f} to ${data.hosts[b]} and ${state.b} to ${data.hosts[a]}`;
    return `${name}: ${[share, state.f && loads, state.n].filter(Boolean).join("; ")}.`;
  }

  function choose(choice) {
    const links = new Set(choice.links);
    chosen = choice;
    drawing.mark(new Set(choice.hosts), links, choice.others);
    rows.forEach((row, link) => {
      row.hidden = Boolean(choice.narrows) && !links.has(link);
      row.toggleAttribute("data-chosen", !choice.narrows && links.has(link));
    });
    const text = choice.text ?? (choice.links.length === 1 ? describe(choice.links[0]) : "");
    status.textContent = [failure?.summary, text].filter(Boolean).join(" ") ||
      "Choose a link or a host for its figures. Drag to pan, and scroll to zoom.";
  }

  function chooseHost(host) {
    const links = drawing.linksAt[host];
    choose({ hosts: [host], links, narrows: true, text: `${data.hosts[host]} has ${count(links.length, "link")}.` });
  }

  function chooseLine(line) {
    const links = [...new Set(line.cables.map(cable => cable.link))];
    choose({ hosts: [], links, narrows: true, text: links.length > 1 ? `This line stands for ${links.length} links.` : null });
  }

  function search() {
    const sought = controls.find.value.trim().toLowerCase();
    if (!sought) return choose(nothing);
    const matches = names => names.flatMap((name, i) => name.toLowerCase().includes(sought) ? [i] : []);
    const hosts = matches(data.hosts), links = matches(data.links.map(link => link.name));
    const text = `Found ${count(hosts.length, "host")} and ${count(links.length, "link")}.`;
    choose({ hosts, links, narrows: true, others: "dim", text });
  }

  // goToFound goes to the host of that very name, or else to the first that was found.
  function goToFound() {
    search();
    const sought = controls.find.value.trim().toLowerCase(), [link] = chosen.links;
    const host = chosen.hosts.find(host => data.hosts[host].toLowerCase() === sought) ?? chosen.hosts[0];
    if (host !== undefined) {
      chooseHost(host);
      reveal(drawing.elementOfHost(host));
    } else if (link !== undefined) {
      choose({ hosts: [], links: [link], narrows: true });
      reveal(drawing.elementOfLink(link));
    }
  }

  function reveal(element) {
    if (element) view.reveal(element);
  }

  function fail() {
    failure = data.failures[controls.failure.value] ?? null;
    states = data.links.map((link, i) => failure?.changed[i] ?? link.state);
    rows.forEach((row, link) => {
      const { r, u, f, b, n } = states[link];
      [r, u, f, b, n].forEach((text, column) => { row.cells[column + 1].textContent = text ?? ""; });
    });
    const order = [...rows.keys()];
    if (failure) order.sort((i, j) => states[j].w - states[i].w);
    body.append(...order.map(link => rows[link]));
    drawing.paint(failure, states);
    choose(chosen);
  }

  rows.forEach((row, link) => {
    const button = document.createElement("button");
    button.textContent = row.cells[0].textContent;
    row.cells[0].replaceChildren(button);
    button.addEventListener("click", () => {
      choose({ hosts: [], links: [link] });
      row.scrollIntoView({ block: "nearest" });
      reveal(drawing.elementOfLink(link));
    });
  });
  figure.addEventListener("click", event => {
    if (view.wasDragged()) return;
    const { box, line } = event.target.closest("[data-box], [data-line]")?.dataset ?? {};
    if (box) chooseHost(Number(box));
    else if (line) chooseLine(drawing.lines[line]);
    else choose(nothing);
  });
  main.addEventListener("keydown", event => {
    if (event.key === "Escape") choose(nothing);
  });
  controls.find.addEventListener("input", search);
  controls.failure?.addEventListener("change", fail);
  form.addEventListener("submit", event => {
    event.preventDefault();
    goToFound();
  });
  choose(nothing);
}

document.querySelectorAll("main").forEach(explore);

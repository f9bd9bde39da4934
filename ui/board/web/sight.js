// Keeps the selected route, or the dropped bar, in sight: below the ruler and above the panel that tells of it.

const PANEL = ".st-key-selected_step_place"; // sticks to the foot of the screen
const PANEL_GAP = 20;
const LEAST_ROOM = 200;

class Sight {
  constructor(board) {
    Object.assign(this, { board, rows: board.part("rows") });
  }

  // What the rows have to share the screen with, from below.
  get foot() {
    return innerHeight - (document.querySelector(PANEL)?.offsetHeight ?? 0) - PANEL_GAP - this.board.part("legend").offsetHeight;
  }

  get page() {
    return this.rows.closest("[data-testid=stMain]");
  }

  // In pixels, with the page scrolled to its top.
  room() {
    return Math.max(LEAST_ROOM, this.foot - this.rows.getBoundingClientRect().top - this.page.scrollTop);
  }

  // All rows come back scrolled to where they were before a route took their place.
  resize(pixels, routeOnly) {
    const { rows } = this;
    const [scrollTop, height] = [this.scrollOfAllRows ?? rows.scrollTop, rows.offsetHeight];
    this.board.part("canvas").style.height = `${Math.round(pixels)}px`;
    this.shrunkBy = Math.max(0, height - rows.offsetHeight);
    if (!routeOnly && this.scrollOfAllRows !== undefined) rows.scrollTop = scrollTop;
    this.scrollOfAllRows = routeOnly ? scrollTop : undefined;
  }

  // Scrolls as little as it can: the rows first, and then the page, unless the planner is elsewhere on it.
  reveal([top, bottom]) {
    const { rows } = this;
    const box = rows.getBoundingClientRect();
    const head = this.board.part("head");
    const ceiling = parseFloat(getComputedStyle(head).top) + head.offsetHeight;
    const isOnScreen = box.top < this.foot && box.bottom + this.shrunkBy > ceiling;
    const [from, to] = isOnScreen ? [Math.max(0, ceiling - box.top), Math.min(box.height, this.foot - box.top)] : [0, box.height];
    rows.scrollTop = Math.min(Math.max(rows.scrollTop, bottom - to), top - from);
    const [above, below] = [ceiling - (box.top + top - rows.scrollTop), box.top + bottom - rows.scrollTop - this.foot];
    if (isOnScreen) this.page.scrollTop += Math.min(Math.max(0, below), -above);
  }
}

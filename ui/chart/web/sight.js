// Keeps the selected route, or the dropped bar, in sight: below the ruler and above the panel that tells of it.

const PANEL = ".st-key-selected_step_place"; // sticks to the foot of the screen
const TOOLS = '[class*="st-key-tool-"]'; // an open one pushes the chart down, and can be scrolled away
const LEAST_ROOM = 200;

class Sight {
  constructor(board) {
    Object.assign(this, { board, rows: board.part("rows"), sizes: new ResizeObserver(() => board.drawSoon()) });
    this.sizes.observe(board.root);
  }

  get panelHeight() {
    const panel = document.querySelector(PANEL);
    if (panel && panel !== this.panel) this.sizes.observe((this.panel = panel));
    return panel?.offsetHeight ?? 0;
  }

  // The lowest pixel of the screen at which rows can be seen.
  get foot() {
    return innerHeight - this.panelHeight - this.board.part("legend").offsetHeight;
  }

  // What scrolls the whole page: the outermost of the elements around the chart that can scroll.
  get page() {
    let page = document.scrollingElement;
    for (let around = this.board.root.parentElement; around; around = around.parentElement) {
      if (["auto", "scroll"].includes(getComputedStyle(around).overflowY)) page = around;
    }
    return page;
  }

  // In pixels, with the page scrolled to its top, or just past an open tool.
  room() {
    const pushed = [...document.querySelectorAll(TOOLS)].reduce((sum, tool) => sum + tool.offsetHeight, 0);
    return Math.max(LEAST_ROOM, this.foot - this.rows.getBoundingClientRect().top - this.page.scrollTop + pushed);
  }

  // All rows come back scrolled to where they were before a route took their place.
  resize(pixels, routeOnly) {
    const { rows } = this;
    const scrollTop = this.scrollOfAllRows ?? rows.scrollTop;
    this.board.part("canvas").style.height = `${Math.round(pixels)}px`;
    this.board.root.style.setProperty("--panel", `${this.panelHeight}px`);
    if (!routeOnly && this.scrollOfAllRows !== undefined) rows.scrollTop = scrollTop;
    this.scrollOfAllRows = routeOnly ? scrollTop : undefined;
  }

  // Scrolls as little as it can: the rows first, and then the page.
  // A planner who is elsewhere on the page is fetched only for a new selection.
  reveal([top, bottom], isNewSelection) {
    const { rows, page } = this;
    const head = this.board.part("head");
    const ceiling = parseFloat(getComputedStyle(head).top) + head.offsetHeight;
    if (isNewSelection && rows.getBoundingClientRect().bottom < ceiling + LEAST_ROOM) page.scrollTop = 0;
    const box = rows.getBoundingClientRect();
    const isOnScreen = isNewSelection || (box.top < innerHeight && box.bottom > ceiling);
    const [from, to] = isOnScreen ? [Math.max(0, ceiling - box.top), Math.min(box.height, this.foot - box.top)] : [0, box.height];
    rows.scrollTop = Math.min(Math.max(rows.scrollTop, bottom - to), top - from);
    const [above, below] = [ceiling - (box.top + top - rows.scrollTop), box.top + bottom - rows.scrollTop - this.foot];
    if (isOnScreen) page.scrollTop += Math.min(Math.max(0, below), -above);
  }
}

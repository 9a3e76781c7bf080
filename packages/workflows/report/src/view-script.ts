// What runs in the reader's browser.
import type * as Library from "3dmol";
// @ts-expect-error The bundler gives the text of a file that is imported with ?raw.
import library from "3dmol/build/3Dmol-min.js?raw";
import type { Vector3 } from "@optatc/core";

/** What a view draws. The viewer looks down z at the origin. */
export interface Model {
  /** Half the width that is in sight at first. */
  readonly half: number;
  /** Each has a position for each point of the path, or only one. */
  readonly balls: readonly { colour: string; radius: number; track: readonly Vector3[] }[];
  readonly rings: readonly { colour: string; radius: number; at: Vector3 }[];
  readonly lines: readonly { colour: string; points: readonly Vector3[] }[];
  readonly labels: readonly { text: string; at: Vector3 }[];
  /** A few words on each point of the path. */
  readonly steps: readonly string[];
}

declare const $3Dmol: typeof Library;

/** Puts a live view over each still picture. Its own text is the page's script, so it can use nothing else of this file. */
function startViews(): void {
  const MILLISECONDS_OF_A_PATH = 4000;
  const LINES_ACROSS = 300;
  const xyz = ([x, y, z]: Vector3): Library.XYZ => ({ x, y, z });

  function start(stage: HTMLElement, controls: HTMLElement): void {
    const { half, balls, rings, lines, labels, steps } = JSON.parse(stage.dataset.model ?? "") as Model;
    stage.hidden = controls.hidden = false;
    // The wheel scrolls the page, unless Ctrl is held.
    stage.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), true);
    const viewer = $3Dmol.createViewer(stage, {
      backgroundColor: "white",
      orthographic: true,
      disableFog: true,
    });
    const model = viewer.addModel();
    model.addAtoms(
      balls.map(({ colour, radius, track }) => ({
        ...xyz(track[0]),
        style: { sphere: { color: colour, radius } },
      })),
    );
    for (const { colour, radius, at } of rings)
      viewer.addSphere({ center: xyz(at), radius, color: colour, opacity: 0.7 });
    for (const { colour, points } of lines) {
      const shape = viewer.addShape({ color: colour });
      const radius = half / LINES_ACROSS;
      points
        .slice(1)
        .forEach((end, k) => shape.addCylinder({ start: xyz(points[k]), end: xyz(end), radius }));
    }
    for (const { text, at } of labels)
      viewer.addLabel(text, {
        position: xyz(at),
        fontColor: "black",
        fontSize: 15,
        showBackground: false,
        alignment: "center",
      });
    viewer.zoomTo();
    viewer.setView([0, 0, 0, ...viewer.getView().slice(3)]);
    viewer.render();
    const [left, right] = viewer.modelToScreen([xyz([-half, 0, 0]), xyz([half, 0, 0])]) as Library.XYZ[];
    viewer.zoom(stage.clientWidth / (right.x - left.x));

    const [button, slider, output] = ["button", "input", "output"].map((tag) =>
      controls.querySelector(tag),
    ) as HTMLInputElement[];
    if (!slider) return;
    const last = steps.length - 1;
    const show = (): void => {
      const along = slider.valueAsNumber * last;
      const from = Math.min(Math.floor(along), last - 1);
      model.selectedAtoms({}).forEach((atom, k) => {
        const [a, b] = balls[k].track.slice(from);
        [atom.x, atom.y, atom.z] = a.map((x, c) => x + (along - from) * (b[c] - x));
      });
      // A new style, though it adds nothing, makes the library draw the atoms again.
      model.setStyle({}, { sphere: { hidden: false } }, true);
      viewer.render();
      output.value = steps[Math.round(along)];
    };
    let request = 0;
    const pause = (): void => {
      cancelAnimationFrame(request);
      button.textContent = "Play";
    };
    const play = (since: number): void => {
      request = requestAnimationFrame(() => {
        slider.valueAsNumber = (performance.now() - since) / MILLISECONDS_OF_A_PATH;
        show();
        if (slider.valueAsNumber < 1) play(since);
        else pause();
      });
    };
    slider.oninput = () => (pause(), show());
    button.onclick = () => {
      if (button.textContent !== "Play") return pause();
      button.textContent = "Pause";
      play(performance.now() - (slider.valueAsNumber % 1) * MILLISECONDS_OF_A_PATH);
    };
    output.value = steps[0];
  }

  // Without WebGL the still pictures stay.
  if (!document.createElement("canvas").getContext("webgl2")) return;
  for (const figure of Array.from(document.querySelectorAll("figure"))) {
    const [stage, controls] = [".stage", ".controls"].map((name) => figure.querySelector<HTMLElement>(name));
    if (stage && controls) start(stage, controls);
  }
}

const NOTICE =
  "/*! 3Dmol.js, copyright 2014 University of Pittsburgh and contributors, under the BSD 3-Clause licence. */";

/** The scripts of a page that has a view. */
export const VIEW_SCRIPTS: readonly string[] = [`${NOTICE}\n${library}`, `(${String(startViews)})();`];

// A telephone's last call: its sound, its waveform and its frames.
import { element } from "./common.js";

export class CallView {
  constructor(root) {
    this.root = root;
    this.audio = root.querySelector("audio");
    this.canvas = root.querySelector("canvas");
    this.audio.addEventListener("play", () => this.follow());
    this.audio.addEventListener("seeked", () => this.draw());
    this.canvas.addEventListener("click", (event) => {
      this.audio.currentTime = (event.offsetX / this.canvas.clientWidth) * this.call.seconds;
      this.audio.play();
    });
  }

  // A call that is being listened to stays until it has been heard.
  async show(call) {
    if (!call?.seconds || call.id === this.call?.id || !this.audio.paused) return;
    const response = await fetch(call.url);
    if (!response.ok) return;
    const wav = await response.blob();
    const sound = await new OfflineAudioContext(1, 1, 8000).decodeAudioData(await wav.arrayBuffer());
    this.call = call;
    this.peaks = peaksOf(sound.getChannelData(0), this.canvas.width / 3);
    URL.revokeObjectURL(this.audio.src);
    this.audio.src = URL.createObjectURL(wav);

    const way = call.direction === "in" ? "from" : "to";
    this.root.querySelector("h3").textContent = `Last call, ${way} the centre: ${call.seconds.toFixed(1)} s`;
    this.root.querySelector("ol").replaceChildren(...call.frames.map(frameRow));
    this.root.querySelector("details").hidden = call.frames.length === 0;
    this.root.hidden = false;
    this.draw();
  }

  // Ids begin again when the exchange restarts.
  forget() {
    if (this.call) this.call.id = null;
  }

  follow() {
    this.draw();
    if (!this.audio.paused) requestAnimationFrame(() => this.follow());
  }

  draw() {
    const { width, height } = this.canvas;
    const pen = this.canvas.getContext("2d");
    const style = getComputedStyle(this.root);
    const played = (this.audio.currentTime / this.call.seconds) * this.peaks.length;
    pen.clearRect(0, 0, width, height);
    this.peaks.forEach((peak, column) => {
      const bar = Math.max(2, peak * height * 0.8);
      pen.fillStyle = style.getPropertyValue(column < played ? "--centre" : "--accent");
      pen.fillRect(column * 3, (height - bar) / 2, 3, bar);
    });
  }
}

// The loudest sample in each column, as a share of the loudest of all.
function peaksOf(samples, columns) {
  const peaks = new Array(columns).fill(0);
  samples.forEach((sample, index) => {
    const column = Math.floor((index * columns) / samples.length);
    peaks[column] = Math.max(peaks[column], Math.abs(sample));
  });
  const loudest = Math.max(...peaks, 0.01);
  return peaks.map((peak) => peak / loudest);
}

function frameRow(frame) {
  const name = element("b", "", `${frame.sender} ${frame.type}${frame.ok ? "" : " (damaged)"}`);
  return element("li", `from-${frame.sender}`, `${frame.time.toFixed(2)} s `, name, ` ${frame.hex}`);
}

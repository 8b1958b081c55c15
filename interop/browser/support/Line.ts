import type { Page, WebSocketRoute } from '@playwright/test';

/** A page's connection to the local server, which a test can cut. */
export class Line {
  private up = true;
  private readonly sockets: WebSocketRoute[] = [];

  /** Takes effect when the page next loads. */
  static async of(page: Page): Promise<Line> {
    const line = new Line();
    await page.routeWebSocket(/access_token=/, async (socket) => {
      if (line.up) line.sockets.push(socket, socket.connectToServer());
      else await socket.close();
    });
    return line;
  }

  async cut() {
    this.up = false;
    await Promise.all(this.sockets.splice(0).map((socket) => socket.close()));
  }

  mend() {
    this.up = true;
  }
}

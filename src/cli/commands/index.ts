import type { Command } from "./command.js";
import { seriesCommand } from "./series.js";

export const COMMANDS: readonly Command[] = [seriesCommand];

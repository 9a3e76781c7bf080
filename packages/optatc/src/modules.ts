import * as api from "./api.js";
import * as plugin from "./plugin.js";

/** What a user's plugin gets for each name that it imports: this running copy, whichever is installed beside it. */
export const modules = { optatc: { ...api }, "optatc/plugin": { ...plugin } };

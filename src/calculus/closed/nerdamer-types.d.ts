declare module "nerdamer/all.js";

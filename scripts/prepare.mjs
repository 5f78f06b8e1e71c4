// npm runs this when it packs the root package or installs it from a git URL. It cannot link the workspace, so pnpm does.
import { execSync } from "node:child_process";

if (!process.env.npm_config_user_agent?.startsWith("pnpm")) {
  // The outer install's own switches, such as --global or --omit=dev, must not reach the inner one.
  const isSwitch = (name) =>
    /^(npm_config_(global|location|prefix|omit|production|dry_run|install_links)|NODE_ENV)$/i.test(name);
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isSwitch(name)));
  // Standard output belongs to npm, which may be printing JSON.
  execSync("npm run --silent setup", { env: { ...env, CI: "true" }, stdio: ["ignore", 2, 2] });
}

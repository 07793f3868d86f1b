// What the code at a site does with the value that it reads. Asked only once a condition has turned, so it may be slow.
import type { Site } from "../abi.js";
import type { Location } from "../report/finding.js";
import { run } from "../run.js";
import { ROLES_HEADING, Role } from "./abi.js";

/** How many returns a value is followed through. */
const CALLERS = 4;

interface FileRoles {
  file: string;
  roles: Map<string, Role>;
}

const siteRoles = new Map<Site, Role | undefined>();
const unitRoles = new Map<Site, FileRoles | undefined>();

/** A file's sites are consecutive, with unused numbers below them. */
function firstSiteOf(site: Site): Site {
  const isSite = (candidate: Site): boolean => candidate > 0 && run.sites.resolve(candidate).length > 0;
  let first = site;
  let step = 1;
  for (; isSite(first - step); step *= 2) first -= step;
  for (; step >= 1; step /= 2) if (isSite(first - step)) first -= step;
  return first;
}

function rolesAround(site: Site): FileRoles | undefined {
  if (site <= 0) return undefined;
  if (!unitRoles.has(site)) {
    const { file = "", subject = "" } = run.sites.resolve(firstSiteOf(site)).at(0) ?? {};
    const entries = subject.slice(ROLES_HEADING.length).split(" ").map((entry): [string, Role] => [entry.slice(1), entry[0] as Role]);
    unitRoles.set(site, subject.startsWith(ROLES_HEADING) ? { file, roles: new Map(entries) } : undefined);
  }
  return unitRoles.get(site);
}

/** Nothing in code that was not rewritten. */
export function roleAt(site: Site): Role | undefined {
  if (!siteRoles.has(site)) {
    const roles = rolesAround(site)?.roles;
    const location = roles && run.sites.resolve(site)[0];
    siteRoles.set(site, location && (roles.get(`${location.line}:${location.column - 1}`) ?? Role.Used));
  }
  return siteRoles.get(site);
}

/** The role of the access now running at `site`, followed through the callers in its file or in that of `test`. */
export function currentRole(site: Site, test: Site): Role | undefined {
  let role = roleAt(site);
  if (role !== Role.Returned) return role;
  const files = [rolesAround(site), rolesAround(test)];
  const callers: Location[] = run.sites.currentStack(1 + CALLERS).slice(1);
  for (const { file, line } of callers) {
    const roles = files.find((known) => known?.file === file)?.roles;
    role = roles && (roles.get(`${line}`) ?? Role.Used);
    if (role !== Role.Returned) return role;
  }
  return undefined;
}

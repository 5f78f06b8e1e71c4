import { builtIns, checkInterval, checkVariance } from "svyineq";
import { expect, test } from "vitest";

test.each(builtIns.list("variance"))("the variance method $name passes its check", (definition) => {
  expect(checkVariance(definition).failures).toEqual([]);
});

test.each(builtIns.list("interval"))("the interval $name passes its check", (definition) => {
  expect(checkInterval(definition).failures).toEqual([]);
});

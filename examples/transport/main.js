// Dantzig's transport problem: cases go from two canneries to three markets at the least cost.
import * as nd from 'ndlane';

const supply = [350, 600]; // Seattle, San Diego
const demand = [325, 300, 275]; // New York, Chicago, Topeka
const miles = nd.array([
  [2500, 1700, 1800],
  [2500, 1800, 1400],
]);
const dollars = miles.mul(0.09);

const model = new nd.affine.Model();
const cases = model.variable([2, 3], { lower: 0 });
model.constrain(cases.sum(1), '<=', supply);
model.constrain(cases.sum(0), '>=', demand);
const { status, objective, value } = await model.minimize(cases.mul(dollars).sum());

console.log(
  `The plan is ${status}, at a cost of $${objective.toLocaleString('en-US')}:\n${value(cases)}`,
);

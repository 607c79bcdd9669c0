export { checkPolicy } from './check';
export { CLOSED_POLICY, type Policy } from './model';
export { parsePolicy } from './parse';
export { policyAccess } from './policy-access';
export { type Shape, shapeOf } from './shape';
export { subjectOf } from './subject';
export { type PolicyDocument, policyDocument, readPolicyText } from './text';

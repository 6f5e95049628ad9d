// One chunk holds the pages that show schemas, which the list of operations does not need.
export { ModelPage } from '../models/model-page.js';
export { ModelsPage } from '../models/models-page.js';
export { OperationPage } from '../operation/operation-page.js';

/* global SwaggerUIBundle */
const domNode = document.getElementById("swagger-ui");

// The validator badge would send the schema's address to an outside host.
SwaggerUIBundle({ domNode, url: domNode.dataset.schema, validatorUrl: null, deepLinking: true });

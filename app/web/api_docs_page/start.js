// In a file, since the content policy allows no inline script.
SwaggerUIBundle({
  url: "/api/v1/openapi.json",
  dom_id: "#docs",
  deepLinking: true,
  // It draws only the part of a long list that is in sight, so the browser’s own search misses the rest.
  filter: true,
  defaultModelsExpandDepth: 0,
  validatorUrl: null,
});

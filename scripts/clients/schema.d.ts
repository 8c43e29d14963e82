// The part of what openapi-typescript generates that the sample needs.
export interface paths {
  '/comments': {
    post: {
      requestBody: { content: { 'application/json': { text: string } } };
      responses: {
        200: { content: { 'application/json': { text: string } } };
        422: { content: { 'application/json': { message: string } } };
      };
    };
  };
}

openapi: 3.1.0
info:
  title: Helpdesk
  version: 1.0.0
  description: Support tickets, with comments, attachments and a feed of events.
servers:
  - url: https://helpdesk.example.com/v1
security:
  - key: []
paths:
  /tickets:
    get:
      operationId: listTickets
      summary: List tickets
      parameters:
        - { name: status, in: query, schema: { $ref: "#/components/schemas/Status" } }
        - { name: q, in: query, schema: { type: string } }
        - { name: sort, in: query, schema: { enum: [createdAt, -createdAt, priority, -priority] } }
        - { name: page, in: query, schema: { type: integer, minimum: 1, default: 1 } }
        - {
            name: perPage,
            in: query,
            schema: { type: integer, minimum: 1, maximum: 100, default: 25 },
          }
      responses:
        "200":
          description: A page of tickets
          content:
            application/json:
              schema:
                type: object
                required: [results, count, next]
                properties:
                  results: { type: array, items: { $ref: "#/components/schemas/Ticket" } }
                  count: { type: integer, minimum: 0 }
                  next: { type: [string, "null"], format: uri-reference }
        default: { $ref: "#/components/responses/Problem" }
    post:
      operationId: openTicket
      summary: Open a ticket
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Ticket" }
      responses:
        "201": { $ref: "#/components/responses/Ticket" }
        default: { $ref: "#/components/responses/Problem" }
  /tickets/{ticketId}:
    parameters:
      - $ref: "#/components/parameters/ticketId"
    get:
      operationId: getTicket
      summary: Get a ticket
      responses:
        "200": { $ref: "#/components/responses/Ticket" }
        default: { $ref: "#/components/responses/Problem" }
  /tickets/{ticketId}:close:
    parameters:
      - $ref: "#/components/parameters/ticketId"
    post:
      operationId: closeTicket
      summary: Close a ticket
      responses:
        "204": { description: The ticket is closed }
        default: { $ref: "#/components/responses/Problem" }
  /tickets/{ticketId}/events:
    parameters:
      - $ref: "#/components/parameters/ticketId"
    get:
      operationId: listEvents
      summary: List what has happened to a ticket
      responses:
        "200":
          description: The events, oldest first
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Event" } }
        default: { $ref: "#/components/responses/Problem" }
  /tickets/{ticketId}/attachments:
    parameters:
      - $ref: "#/components/parameters/ticketId"
    post:
      operationId: attachFile
      summary: Attach a file
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required: [file]
              properties:
                file: { type: string, format: binary }
                caption: { type: string, maxLength: 100 }
      responses:
        "204": { description: The file is attached }
        default: { $ref: "#/components/responses/Problem" }
components:
  securitySchemes:
    key: { type: apiKey, in: header, name: X-Api-Key }
  parameters:
    ticketId:
      name: ticketId
      in: path
      required: true
      schema: { $ref: "#/components/schemas/TicketId" }
  responses:
    Ticket:
      description: The ticket
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Ticket" }
    Problem:
      description: The request failed
      content:
        application/json:
          schema:
            type: object
            required: [message]
            properties:
              message: { type: string, examples: [The request could not be completed.] }
  schemas:
    TicketId: { type: string, pattern: "^T-[0-9]{5}$" }
    Status: { enum: [open, waiting, closed] }
    Person:
      type: object
      required: [name, email]
      properties:
        name: { type: string }
        email: { type: string, format: email }
        phone: { type: string }
    Ticket:
      type: object
      required: [id, subject, status, requester, createdAt]
      properties:
        id: { $ref: "#/components/schemas/TicketId", readOnly: true }
        subject: { type: string, maxLength: 120 }
        status: { $ref: "#/components/schemas/Status", readOnly: true, default: open }
        priority: { type: integer, minimum: 1, maximum: 5 }
        tags: { type: array, uniqueItems: true, items: { type: string } }
        requester: { $ref: "#/components/schemas/Person" }
        assignee:
          oneOf: [{ $ref: "#/components/schemas/Person" }, { type: "null" }]
        createdAt: { type: string, format: date-time, readOnly: true }
        updatedAt: { type: string, format: date-time, readOnly: true }
    Event:
      oneOf:
        - $ref: "#/components/schemas/Commented"
        - $ref: "#/components/schemas/Assigned"
      discriminator:
        propertyName: kind
        mapping:
          commented: "#/components/schemas/Commented"
          assigned: "#/components/schemas/Assigned"
    Commented:
      type: object
      required: [kind, author, comment]
      properties:
        kind: { const: commented }
        author: { $ref: "#/components/schemas/Person" }
        comment: { type: string }
    Assigned:
      type: object
      required: [kind, assignee]
      properties:
        kind: { const: assigned }
        assignee: { $ref: "#/components/schemas/Person" }

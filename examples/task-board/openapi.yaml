openapi: 3.1.0
info:
  title: Task board
  version: 1.0.0
security:
  - bearerAuth: []
paths:
  /auth/login:
    post:
      operationId: logIn
      summary: Exchange an e-mail address and a password for a token
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Credentials" }
      responses:
        "200":
          description: The new session
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Session" }
        "401": { $ref: "#/components/responses/Unauthorized" }
  /auth/logout:
    post:
      operationId: logOut
      summary: End the session
      responses:
        "204": { description: The token no longer works }
        "401": { $ref: "#/components/responses/Unauthorized" }
  /me:
    get:
      operationId: getCurrentUser
      summary: Get the user who is logged in
      responses:
        "200":
          description: The user
          content:
            application/json:
              schema: { $ref: "#/components/schemas/User" }
        "401": { $ref: "#/components/responses/Unauthorized" }
  /tasks:
    get:
      operationId: listTasks
      summary: List tasks
      parameters:
        - name: page
          in: query
          schema: { type: integer, minimum: 1, default: 1 }
        - name: perPage
          in: query
          schema: { type: integer, minimum: 1, maximum: 100, default: 20 }
        - name: sort
          in: query
          description: A leading minus sorts in descending order.
          schema: { type: string, enum: [createdAt, -createdAt, dueDate, -dueDate] }
      responses:
        "200":
          description: One page of tasks
          content:
            application/json:
              schema: { $ref: "#/components/schemas/TaskPage" }
        "401": { $ref: "#/components/responses/Unauthorized" }
    post:
      operationId: createTask
      summary: Create a task
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/TaskInput" }
      responses:
        "201": { $ref: "#/components/responses/Task" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "422": { $ref: "#/components/responses/ValidationFailed" }
  /tasks/{taskId}:
    parameters:
      - $ref: "#/components/parameters/TaskId"
    get:
      operationId: getTask
      summary: Get a task
      responses:
        "200": { $ref: "#/components/responses/Task" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
    put:
      operationId: updateTask
      summary: Update a task
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/TaskInput" }
      responses:
        "200": { $ref: "#/components/responses/Task" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
        "422": { $ref: "#/components/responses/ValidationFailed" }
  /tasks/{taskId}/complete:
    parameters:
      - $ref: "#/components/parameters/TaskId"
    post:
      operationId: completeTask
      summary: Mark a task as completed
      responses:
        "200": { $ref: "#/components/responses/Task" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404": { $ref: "#/components/responses/NotFound" }
  /projects:
    get:
      operationId: listProjects
      summary: List projects
      responses:
        "200":
          description: All projects
          content:
            application/json:
              schema:
                type: array
                items: { $ref: "#/components/schemas/Project" }
        "401": { $ref: "#/components/responses/Unauthorized" }
  /users:
    get:
      operationId: listUsers
      summary: List the members of the team
      responses:
        "200":
          description: All users
          content:
            application/json:
              schema:
                type: array
                items: { $ref: "#/components/schemas/User" }
        "401": { $ref: "#/components/responses/Unauthorized" }
components:
  securitySchemes:
    bearerAuth: { type: http, scheme: bearer, bearerFormat: JWT }
  parameters:
    TaskId:
      name: taskId
      in: path
      required: true
      schema: { type: integer }
  responses:
    Task:
      description: The task
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Task" }
    Unauthorized:
      description: The credentials are missing, wrong or expired
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
    NotFound:
      description: No task has this id
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
    ValidationFailed:
      description: Some fields are invalid
      content:
        application/json:
          schema: { $ref: "#/components/schemas/ValidationError" }
  schemas:
    Credentials:
      type: object
      required: [email, password]
      properties:
        email: { type: string, format: email }
        password: { type: string, format: password }
    Session:
      type: object
      required: [token]
      properties:
        token: { type: string }
    User:
      type: object
      required: [id, name, email, avatarUrl]
      properties:
        id: { type: integer }
        name: { type: string }
        email: { type: string, format: email }
        avatarUrl: { type: string, format: uri }
    Project:
      type: object
      required: [id, name, coverImageUrl, taskCount]
      properties:
        id: { type: integer }
        name: { type: string }
        coverImageUrl: { type: string, format: uri }
        taskCount: { type: integer, minimum: 0 }
    Priority:
      type: string
      enum: [low, medium, high]
    Task:
      type: object
      required: [id, title, status, priority, project, assignee, createdAt, completedAt]
      properties:
        id: { type: integer }
        title: { type: string }
        status: { type: string, enum: [open, in_progress, completed] }
        priority: { $ref: "#/components/schemas/Priority" }
        project: { $ref: "#/components/schemas/Project" }
        assignee: { $ref: "#/components/schemas/User" }
        estimateHours: { type: [integer, "null"] }
        dueDate: { type: [string, "null"], format: date }
        createdAt: { type: string, format: date-time }
        completedAt: { type: [string, "null"], format: date-time }
    TaskInput:
      type: object
      required: [title, priority, projectId, assigneeId]
      properties:
        title: { type: string, minLength: 3, maxLength: 120 }
        priority: { $ref: "#/components/schemas/Priority" }
        projectId: { type: integer }
        assigneeId: { type: integer }
        estimateHours: { type: [integer, "null"], minimum: 1, maximum: 40 }
        dueDate: { type: [string, "null"], format: date }
    TaskPage:
      type: object
      required: [items, total, page, totalPages]
      properties:
        items:
          type: array
          items: { $ref: "#/components/schemas/Task" }
        total: { type: integer }
        page: { type: integer }
        totalPages: { type: integer }
    Error:
      type: object
      required: [message]
      properties:
        message: { type: string }
    ValidationError:
      type: object
      required: [message, errors]
      properties:
        message: { type: string }
        errors:
          type: object
          description: The messages for each invalid field, by the field's name.
          additionalProperties:
            type: array
            items: { type: string }

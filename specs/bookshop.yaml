openapi: 3.0.3
info:
  title: Bookshop
  version: 1.0.0
  description: A catalogue of books, and orders for them.
paths:
  /books:
    get:
      operationId: listBooks
      summary: List books
      parameters:
        - name: genre
          in: query
          schema: { $ref: "#/components/schemas/Genre" }
        - name: limit
          in: query
          schema: { type: integer, minimum: 1, maximum: 100, default: 20 }
        - name: offset
          in: query
          schema: { type: integer, minimum: 0, default: 0 }
      responses:
        "200":
          description: A page of books
          content:
            application/json:
              schema:
                type: object
                required: [data, total]
                properties:
                  data:
                    type: array
                    items: { $ref: "#/components/schemas/Book" }
                  total: { type: integer, minimum: 0, example: 1 }
    post:
      operationId: createBook
      summary: Add a book
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Book" }
      responses:
        "201":
          description: The new book
          headers:
            Location:
              schema: { type: string, format: uri-reference, example: /books/1 }
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Book" }
  /books/{bookId}:
    parameters:
      - name: bookId
        in: path
        required: true
        schema: { type: integer, minimum: 1 }
        examples:
          found: { value: 1 }
          missing: { value: 999 }
    get:
      operationId: getBook
      summary: Get a book
      responses:
        "200":
          description: The book
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Book" }
        "404": { $ref: "#/components/responses/NoSuchBook" }
    patch:
      operationId: updateBook
      summary: Change a book
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/BookFields" }
      responses:
        "200":
          description: The changed book
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Book" }
        "404": { $ref: "#/components/responses/NoSuchBook" }
    delete:
      operationId: deleteBook
      summary: Remove a book
      responses:
        "204": { description: The book is gone }
        "404": { $ref: "#/components/responses/NoSuchBook" }
  /orders:
    post:
      operationId: placeOrder
      summary: Order a book
      security:
        - token: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Order" }
      responses:
        "201":
          description: The order
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Order" }
components:
  securitySchemes:
    token: { type: http, scheme: bearer }
  responses:
    NoSuchBook:
      description: There is no such book
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
          examples:
            missing:
              value: { message: There is no such book. }
  schemas:
    Genre:
      type: string
      enum: [fiction, history, science, travel]
    BookFields:
      type: object
      properties:
        title: { type: string, minLength: 1, maxLength: 200, example: The Time Machine }
        author: { type: string, example: H. G. Wells }
        genre: { $ref: "#/components/schemas/Genre" }
        isbn: { type: string, pattern: "^97[89][0-9]{10}$", example: "9780000000002" }
        price: { type: number, minimum: 0, multipleOf: 0.01, example: 8.99 }
    Book:
      allOf:
        - type: object
          required: [bookId, title]
          properties:
            bookId: { type: integer, minimum: 1, readOnly: true }
        - $ref: "#/components/schemas/BookFields"
    Order:
      type: object
      required: [id, bookId, quantity, email, status, createdAt]
      properties:
        id: { type: string, format: uuid, readOnly: true }
        bookId: { type: integer, minimum: 1 }
        quantity: { type: integer, minimum: 1, maximum: 10 }
        email: { type: string, format: email }
        status: { type: string, enum: [placed, shipped], readOnly: true }
        createdAt: { type: string, format: date-time, readOnly: true }
    Error:
      type: object
      required: [message]
      properties:
        message: { type: string }

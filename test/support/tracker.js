import {
  api,
  boolean,
  DONE,
  inPath,
  inQuery,
  integer,
  json,
  listOf,
  object,
  ok,
  ref,
  string,
} from './specs.js';

const time = { ...string, format: 'date-time' };
const taskInput = { title: string, assignee_id: integer };
const schemas = {
  User: object({ id: integer, name: string, email: string, avatar_url: string }, ['id', 'name']),
  Project: object({ id: integer, name: string, slug: string, tasks_count: integer }, [
    'id',
    'name',
  ]),
  Task: object(
    {
      id: integer,
      url: string,
      title: string,
      status: { ...string, enum: ['open', 'completed'] },
      starred: boolean,
      project_id: integer,
      assignee: { allOf: [ref('User')], nullable: true },
      completed_at: { ...time, nullable: true },
      created_at: time,
    },
    ['id', 'title', 'status'],
  ),
};

const byId = (name) => ({ parameters: [inPath(name, integer)] });
const created = (name) => ({ 201: { description: 'Created', ...json(ref(name)) } });
const givesTask = { responses: ok(ref('Task')) };
const listsTasks = {
  parameters: [inQuery('status'), inQuery('assignee', integer), inQuery('limit', integer)],
  responses: ok(object({ tasks: listOf(ref('Task')), total: integer, next: string }, ['tasks'])),
};

/** An issue tracker with relations, actions and nested paths, and with no hints. */
export const TRACKER = api(
  {
    '/users': { get: { responses: ok(listOf(ref('User'))) } },
    '/users/{id}': {
      ...byId('id'),
      get: { responses: ok(ref('User')) },
      put: {
        requestBody: json(object({ name: string, email: string })),
        responses: ok(ref('User')),
      },
    },
    '/projects': {
      get: { responses: ok(listOf(ref('Project'))) },
      post: {
        requestBody: json(object({ Name: string }, ['Name'])),
        responses: created('Project'),
      },
    },
    '/projects/{projectId}': {
      ...byId('projectId'),
      get: { responses: ok(ref('Project')) },
      delete: { responses: DONE },
    },
    '/projects/{projectId}/tasks': {
      ...byId('projectId'),
      get: listsTasks,
      post: { requestBody: json(object(taskInput, ['title'])), responses: created('Task') },
    },
    '/tasks': { get: listsTasks },
    '/tasks/findByStatus': {
      get: { parameters: [inQuery('status')], responses: ok(listOf(ref('Task'))) },
    },
    '/tasks/{id}': {
      ...byId('id'),
      get: givesTask,
      patch: { requestBody: json(object(taskInput)), ...givesTask },
      delete: { responses: DONE },
    },
    '/tasks/{id}/complete': { ...byId('id'), post: givesTask },
    '/tasks/{id}/star': { ...byId('id'), post: givesTask, delete: givesTask },
  },
  { components: { schemas } },
);

/** Reads the `paths` and `operations` that openapi-typescript generates. Without them, everything is allowed. */

type Method = 'get' | 'put' | 'post' | 'delete' | 'options' | 'head' | 'patch' | 'trace';
type Defined<Value> = Exclude<Value, undefined>;
type Field<Holder, Key extends string> = Key extends keyof Holder ? Defined<Holder[Key]> : never;
type ValuesOf<Holder> = Holder[keyof Holder];
type Merged<Union> = (Union extends unknown ? (member: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;

export type DeepPartial<Value> = Value extends readonly (infer Item)[]
  ? DeepPartial<Item>[]
  : Value extends object
    ? { [Key in keyof Value]?: DeepPartial<Value[Key]> }
    : Value;

type ByMethodAndPath<Paths> = Merged<
  ValuesOf<{
    [Path in keyof Paths & string]: {
      [Verb in Method as [Field<Paths[Path], Verb>] extends [never]
        ? never
        : `${Uppercase<Verb>} ${Path}`]: Field<Paths[Path], Verb>;
    };
  }>
>;

/** Each operation, by `GET /books/{bookId}` and by its operationId. */
export type OperationsOf<Paths, Operations> = unknown extends Paths
  ? Record<string, unknown>
  : ByMethodAndPath<Paths> & Operations;

type Responses<Operation> = Field<Operation, 'responses'>;
type Content<Message> = [Field<Message, 'content'>] extends [never]
  ? undefined
  : ValuesOf<Field<Message, 'content'>>;

export type StatusOf<Operation> = unknown extends Operation
  ? number
  : Extract<keyof Responses<Operation>, string> extends never
    ? keyof Responses<Operation> & number
    : number;

export type ResponseBodyOf<Operation, Status> = unknown extends Operation
  ? unknown
  : Status extends keyof Responses<Operation>
    ? Content<Responses<Operation>[Status]>
    : Content<Responses<Operation>[Extract<keyof Responses<Operation>, string>]>;

export type RequestBodyOf<Operation> = unknown extends Operation
  ? unknown
  : Content<Field<Operation, 'requestBody'>>;

export type ParametersOf<Operation> = unknown extends Operation
  ? Record<string, unknown>
  : Partial<Merged<Defined<ValuesOf<Field<Operation, 'parameters'>>>>>;

// Every decision takes one token of lookahead, so the parser never has to simulate its automaton.
grammar Dve;

file: (variables | channels)* process+ system EOF;
loneExpression: expression EOF;

variables: CONST? type declarator (',' declarator)* ';';
type: 'byte' | 'int';
declarator: NAME size? ('=' values)?;
size: LBRACKET expression ']';
values: expression | LBRACE expression (',' expression)* '}';

channels: 'channel' types? channel (',' channel)* ';';
types: LBRACE type (',' type)* '}';
channel: NAME size?;

process: 'process' NAME LBRACE (variables | clocks)* states (mark | invariants)+ (assertions invariants*)? transitions? '}';
states: 'state' NAME (',' NAME)* ';';
mark: 'init' NAME ';' | ('accept' 'buchi'? | 'commit') NAME (',' NAME)* ';';
assertions: 'assert' assertion (',' assertion)* ';';
assertion: NAME ':' expression;

// These two words are keywords only before a name. Anywhere else, src/syntax/dve/grammar.ts makes names of them.
clocks: CLOCK NAME (',' NAME)* ';';
invariants: INVARIANT assertion (',' assertion)* ';';

transitions: 'trans' transition (',' transition)* ';';
transition: from = NAME? ARROW to = NAME LBRACE guard? sync? effect? '}';
guard: 'guard' expression ';';
sync: 'sync' NAME (BANG | '?') values? ';';
effect: 'effect' assignment (',' assignment)* ';';
assignment: reference '=' expression;

system: 'system' (ASYNC | 'sync') ('property' NAME)? ';';

// A flat chain, which src/syntax/dve/terms.ts gives its precedence. A rule for each operand would double the time.
expression:
    ('-' | '~' | 'not' | BANG)* (NUMBER | 'true' | 'false' | reference | LPAREN expression ')')
    (
        ( 'imply' | 'or' | '||' | 'and' | '&&' | '|' | '&' | '^' | '==' | '!=' | '<' | '<=' | '>' | '>='
        | '<<' | '>>' | '+' | '-' | '*' | '/' | '%' )
        ('-' | '~' | 'not' | BANG)* (NUMBER | 'true' | 'false' | reference | LPAREN expression ')')
    )*;
reference: NAME (DOT NAME | (ARROW NAME)? (LBRACKET expression ']')?);

ASYNC: 'async';
CLOCK: 'clock';
CONST: 'const';
INVARIANT: 'invariant';
ARROW: '->';
BANG: '!';
DOT: '.';
LBRACE: '{';
LBRACKET: '[';
LPAREN: '(';

// No rule uses these. They are tokens so that an error can say why they are refused.
UNSUPPORTED: 'genbuchi' | 'muller' | 'rabin' | 'streett' | '=>' | '++' | '--';

NAME: [a-zA-Z_] [a-zA-Z0-9_$#]*;
NUMBER: [0-9]+;

COMMENT: ('//' ~[\r\n]* | '/*' .*? '*/') -> channel(HIDDEN);
OPEN_COMMENT: '/*' (~'*' | '*'+ ~[*/])* '*'* EOF;
BLANK: ([ \t\r\n\f\u00a0\ufeff] | '\\' [\r\n])+ -> skip;

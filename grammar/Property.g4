// The properties of a study: PRISM's syntax, with "label" and {Event-B predicate} as atoms.
grammar Property;

property
  : ( kind=PROBABILITY query '[' path ']'
    | kind=STEADY query '[' state ']'
    | kind=REWARD reward=BRACED? query '[' rewardPath ']'
    ) EOF
  ;

query : optimum=('min' | 'max')? ('=' '?' | relation=('>=' | '>' | '<=' | '<' | '≥' | '≤') NUMBER) ;

path
  : op='G' upTo? right=state
  | op='F' (upTo | '=' at=time)? right=state
  | left=state op='U' upTo? right=state
  ;

rewardPath
  : op='C' upTo
  | op='I' '=' at=time
  | op='F' state
  | op=STEADY
  ;

upTo : ('<=' | '≤') time ;

time : NUMBER | NAME ;

state : parts+=disjunction (('=>' | '⇒') parts+=disjunction)? ;

disjunction : parts+=conjunction (('|' | '∨') parts+=conjunction)* ;

conjunction : parts+=literal (('&' | '∧') parts+=literal)* ;

literal : nots+=('!' | '¬')* (LABEL | BRACED | truth=('true' | 'false') | '(' state ')') ;

PROBABILITY : 'P' ('min' | 'max')? ;
STEADY : 'S' ('min' | 'max')? ;
REWARD : 'R' ('min' | 'max')? ;
NUMBER : [0-9]+ ('.' [0-9]+)? ([eE] [+\-]? [0-9]+)? ;
NAME : [a-zA-Z_\u00C0-\u1FFF] [a-zA-Z0-9_\u00C0-\u1FFF]* ;
LABEL : ["\u201C\u201D\u201E] ~["\u201C\u201D\u201E]* ["\u201C\u201D] ;
BRACED : '{' (BRACED | ~[{}])* '}' ;
SPACE : [ \t\r\n\u00A0\u2000-\u200B\u202F] -> skip ;
STRAY : . ;

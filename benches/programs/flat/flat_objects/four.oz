% The four dialects of the compiler.

\insert 'compiler.oz'
\define WEIGHTED
\insert 'compiler.oz'
\define SIMPLIFYING
\insert 'compiler.oz'
\undef WEIGHTED
\insert 'compiler.oz'
\undef SIMPLIFYING

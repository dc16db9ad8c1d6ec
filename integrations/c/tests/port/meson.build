project('port', 'c')
executable('every_output', '../every_output.c', dependencies: dependency('bcn', static: true))

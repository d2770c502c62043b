objective value:                                128.5
build[dam]                                          1 	(obj:12)
build[road]                                         1 	(obj:7.5)
build[rail]                                         1 	(obj:11)
build[park]                                         1 	(obj:-2)

\ SCIP STATISTICS
\   Problem name     : model
\   Variables        : 6 (6 binary, 0 integer, 0 implicit integer, 0 continuous)
\   Constraints      : 4
Maximize
 Obj: +12 build[dam] +7.5 build[road] +9 build[school] +14 build[port] +11 build[rail] -2 build[park]
 +100
Subject to
 budget: +5 build[dam] +3 build[road] +4.5 build[school] +7 build[port] +6 build[rail] +1 build[park]
  <= +15
 needs: +1 build[port] -1 build[road] -1 build[rail] <= +0
 some: +1 build[school] +1 build[dam] >= +1
 count_lhs: +1 build[dam] +1 build[road] +1 build[school] +1 build[port] +1 build[rail] +1 build[park]
  >= +2
 count_rhs: +1 build[dam] +1 build[road] +1 build[school] +1 build[port] +1 build[rail] +1 build[park]
  <= +4
Bounds
 0 <= build[dam] <= 1
 0 <= build[road] <= 1
 0 <= build[school] <= 1
 0 <= build[port] <= 1
 0 <= build[rail] <= 1
 1 <= build[park] <= 1
Binaries
 build[dam] build[road] build[school] build[port] build[rail] build[park]
End

NAME          BLANK     FREE
ROWS
 N  OBJROW
 L  budget
 L  needs
 G  constr(2)
 G  constr(3)
 L  constr(4)
COLUMNS
    build(dam) OBJROW 12.          budget 5.          
    build(dam) constr(2) 1.           constr(3) 1.          
    build(dam) constr(4) 1.          
    build(road) OBJROW 7.5          budget 3.          
    build(road) needs  -1.         constr(3) 1.          
    build(road) constr(4) 1.          
    build(school) OBJROW 9.           budget 4.5         
    build(school) constr(2) 1.           constr(3) 1.          
    build(school) constr(4) 1.          
    build(port) OBJROW 14.          budget 7.          
    build(port) needs 1.           constr(3) 1.          
    build(port) constr(4) 1.          
    build(rail) OBJROW 11.          budget 6.          
    build(rail) needs  -1.         constr(3) 1.          
    build(rail) constr(4) 1.          
    build(park) OBJROW  -2.         budget 1.          
    build(park) constr(3) 1.           constr(4) 1.          
RHS
    RHS budget 15.          constr(2) 1.          
    RHS constr(3) 2.           constr(4) 4.          
BOUNDS
 BV BOUND build(dam) 1.          
 BV BOUND build(road) 1.          
 BV BOUND build(school) 1.          
 BV BOUND build(port) 1.          
 BV BOUND build(rail) 1.          
 FX BOUND build(park) 1.          
ENDATA

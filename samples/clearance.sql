-- The data of clearance.idp. Only the order of the columns matters, not their names.
CREATE TABLE Person (name TEXT PRIMARY KEY);
CREATE TABLE Room (name TEXT PRIMARY KEY);
CREATE TABLE Assigned (person TEXT, room TEXT, PRIMARY KEY (person, room));
CREATE TABLE Secure (room TEXT PRIMARY KEY);
CREATE TABLE Visitor (person TEXT PRIMARY KEY);
CREATE TABLE Cleared_ct (person TEXT PRIMARY KEY);

INSERT INTO Person VALUES ('ann'), ('bob'), ('eve');
INSERT INTO Room VALUES ('lobby'), ('vault');
INSERT INTO Assigned VALUES ('ann', 'vault'), ('bob', 'lobby'), ('bob', 'vault'), ('eve', 'vault');
INSERT INTO Secure VALUES ('vault');
INSERT INTO Visitor VALUES ('eve');
INSERT INTO Cleared_ct VALUES ('ann');

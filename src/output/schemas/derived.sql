-- The first instruction runs on every way to the second, or is the second.
CREATE OR REPLACE VIEW Dominates AS
SELECT a.instruction AS earlier, b.instruction AS later
FROM Dominance a JOIN Dominance b ON b.tree_start BETWEEN a.tree_start AND a.tree_end;

-- Whenever the later instruction is about to run, its operand is the object that the earlier one had,
-- the last time that it began.
CREATE OR REPLACE VIEW SameObject AS
SELECT DISTINCT a.instruction AS earlier, a.position AS earlier_position, b.instruction AS later, b.position AS later_position
FROM Equals a JOIN Equals b ON a.value = b.value AND a.instruction <> b.instruction
JOIN Dominance x ON x.instruction = a.instruction JOIN Dominance y ON y.instruction = b.instruction
WHERE y.tree_start BETWEEN x.tree_start AND x.tree_end;

-- The name of each id.
CREATE OR REPLACE VIEW TypeLabel AS SELECT ty AS id, name AS label FROM "Type";
CREATE OR REPLACE VIEW MethodLabel AS SELECT method AS id, signature AS label FROM Method;
CREATE OR REPLACE VIEW FieldLabel AS SELECT field AS id, signature AS label FROM Field;
CREATE OR REPLACE VIEW ObjectLabel AS SELECT object AS id, name AS label FROM Object;
CREATE OR REPLACE MACRO full_name(signature, name) AS CASE WHEN signature LIKE '<%' THEN signature || '/' || name ELSE name END;
CREATE OR REPLACE VIEW InstructionLabel AS
SELECT instruction AS id, full_name(signature, CASE i.name WHEN '' THEN 'implied/' || instruction ELSE i.name END) AS label
FROM Instruction i JOIN Method USING (method);
CREATE OR REPLACE VIEW VariableLabel AS
SELECT variable AS id, full_name(signature, v.name) AS label FROM Variable v JOIN Method USING (method);
CREATE OR REPLACE VIEW ValueLabel AS
SELECT value AS id, v.name || coalesce(' after ' || a.code_index, ' before ' || m.code_index, ' at entry') AS label
FROM Value JOIN Variable v USING (variable)
LEFT JOIN (SELECT value, code_index FROM Assigns JOIN Instruction USING (instruction)) a USING (value)
LEFT JOIN (SELECT value, code_index FROM Merges JOIN Instruction USING (instruction)) m USING (value);
CREATE OR REPLACE VIEW PathLabel AS WITH RECURSIVE labels AS (
    (SELECT path AS id, '(' || label || ').' || name AS label FROM FieldPath JOIN ValueLabel ON id = value JOIN Field USING (field)
     UNION ALL SELECT path, signature FROM StaticPath JOIN Field USING (field))
    UNION ALL SELECT path, label || '.' || name FROM LongerPath JOIN labels ON id = prefix JOIN Field USING (field)
) SELECT * FROM labels;

CREATE OR REPLACE VIEW NamedSameObject AS
SELECT a.label AS earlier, earlier_position, b.label AS later, later_position
FROM SameObject JOIN InstructionLabel a ON a.id = earlier JOIN InstructionLabel b ON b.id = later;

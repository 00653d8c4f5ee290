WITH named AS (SELECT instruction, name, signature FROM Call JOIN Method USING (method)),
locks AS (SELECT instruction FROM named WHERE name IN ('lock', 'lockInterruptibly', 'tryLock')),
unlocks AS (SELECT instruction FROM named WHERE name = 'unlock' AND signature LIKE '%()>'),
paired AS (
    SELECT later FROM SameObject JOIN locks ON earlier = locks.instruction JOIN unlocks ON later = unlocks.instruction
    WHERE earlier_position = 0 AND later_position = 0
)
SELECT DISTINCT file, line FROM unlocks JOIN Instruction USING (instruction) JOIN Root USING (method)
WHERE instruction NOT IN (SELECT later FROM paired) ORDER BY file, line;

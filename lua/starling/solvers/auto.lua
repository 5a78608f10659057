return {name="auto",summary="x",several_objectives=true,options={}, begin=function(s)
  return s:launch("a", s.objectives>1 and "nsga2" or "lshade")
end, next=function() return "a" end}
